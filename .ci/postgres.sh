# A throw-away PostgreSQL on a loopback port of its own. The system's cluster and its rules of access are left alone.
# .ci/run sources this file, and gives it `apt_install`.

cluster=

postgres_programs() {
    local initdb
    initdb=$(command -v initdb || printf '%s\n' /usr/lib/postgresql/*/bin/initdb | sort -V | tail -1)
    [ -x "$initdb" ] && dirname "$(readlink -f "$initdb")"
}

# PostgreSQL refuses to run as root.
in_cluster() {
    local program
    program="$(postgres_programs)/$1"
    shift
    (cd "$cluster" && if [ "$(id -u)" = 0 ]; then runuser -u postgres -- "$program" "$@"; else "$program" "$@"; fi)
}

# Sets `postgres` to the server's address.
start_postgres() {
    local port
    postgres_programs >/dev/null || apt_install postgresql
    port=$(.venv/bin/python -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])')
    cluster=$(mktemp -d)
    [ "$(id -u)" != 0 ] || chown postgres "$cluster"
    in_cluster initdb -D data -U postgres -A trust -E UTF8 --locale=C.UTF-8 --no-sync >/dev/null
    in_cluster pg_ctl start -D data -s -w -l log -o "-h 127.0.0.1 -p $port -k '' -F" || { cat "$cluster/log" >&2 && false; }
    postgres=postgresql://postgres@127.0.0.1:$port/postgres
}

stop_postgres() {
    [ -n "$cluster" ] || return 0
    in_cluster pg_ctl stop -D data -s -m immediate || true
    rm -rf "$cluster"
}
