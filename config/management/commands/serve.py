import errno
import ipaddress
import socket
import sys
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import connection

from config import web_servers
from config.worker import workers_running
from core.accounts.services import ensure_administrator
from core.database import setup_lock
from demo import load_demo


class Command(BaseCommand):
    help = "Start the web application and its worker. The first start makes the user admin and shows its password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="load the example plants, once")
        parser.add_argument("--port", type=int, default=8000, metavar="N", help="default: 8000; 0 takes any free port")
        parser.add_argument(
            "--host", default="127.0.0.1", metavar="H", help="address to listen on (default: 127.0.0.1)"
        )
        parser.add_argument(
            "--workers", type=int, metavar="N", help="jobs at a time (default: 1); 0 if workers run elsewhere"
        )
        parser.add_argument(
            "--processes",
            type=int,
            metavar="N",
            help="serve with gunicorn in N processes; jobs are then left to `sifline worker`",
        )

    def handle(
        self, *_: Any, demo: bool, port: int, host: str, workers: int | None, processes: int | None, **__: Any
    ) -> None:
        _check_counts(workers, processes)
        # Before anything else: a start that cannot listen must not use up the one showing of the password.
        with listen(host, port) as listener:
            self._set_up(demo)
            if processes:
                run, workers = web_servers.gunicorn(listener, processes), 0
            else:
                run = web_servers.waitress(listener)
            with workers_running(1 if workers is None else workers):
                self._announce(*listener.getsockname()[:2])
                run()
        self._say("Sifline has stopped.")

    def _set_up(self, demo: bool) -> None:
        with setup_lock():
            if demo:
                load_demo()
            if password := ensure_administrator():
                self._say(f"\nSign in with\n  Username: admin\n  Password: {password}\nThis is shown only once.\n")
        connection.close()

    def _announce(self, address: str, port: int) -> None:
        listening = ipaddress.ip_address(address)
        if not listening.is_loopback:
            self._say(
                f"Other machines can connect, by these names (SIFLINE_HOSTS): {', '.join(settings.ALLOWED_HOSTS)}"
            )
            if not settings.HTTPS:
                self._say("Traffic is not encrypted. Put a TLS proxy in front, and set SIFLINE_HTTPS=true.")
        host = "localhost" if listening.is_unspecified else f"[{address}]" if listening.version == 6 else address
        self._say(f"Data folder: {settings.DATA_FOLDER}\nSifline is at http://{host}:{port}/ (stop it with Ctrl-C)")

    def _say(self, text: str) -> None:
        self.stdout.write(text + "\n")
        self.stdout.flush()


def _check_counts(workers: int | None, processes: int | None) -> None:
    if workers is not None and workers < 0:
        raise CommandError("--workers cannot be negative.")
    if processes is None:
        return
    if processes < 1:
        raise CommandError("--processes is at least 1.")
    if workers:
        raise CommandError("With --processes, start the workers on their own: sifline worker --workers N.")
    if sys.platform == "win32":
        raise CommandError("--processes needs gunicorn, which does not run on Windows.")


def listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise CommandError("--port is a number from 0 to 65535.")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            advice = "Is Sifline already running? If not, choose another with --port."
            raise CommandError(f"Port {port} is in use. {advice}") from None
        raise CommandError(f"Cannot listen on {host} port {port}: {error.strerror}") from None
