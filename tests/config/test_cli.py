import os
import re
import signal
import socket
import sqlite3
import tomllib
from contextlib import closing
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import psycopg
import pytest
from packaging.requirements import Requirement

from config.cli import main
from tests.databases import copy_sqlite_template, postgres_address
from tests.processes import CHECKOUT


def test_help_lists_the_products_commands_and_not_djangos(capsys):
    assert main(["--help"]) == 0
    listed = set(re.findall(r"^  (\S+)", capsys.readouterr().out, re.MULTILINE))
    assert listed >= {"audit", "calc", "serve", "token", "worker"}
    assert not listed & {"migrate", "runserver", "axes_reset", "spectacular"}


def test_a_mistyped_command_gets_a_suggestion(capsys):
    assert main(["serv"]) == 2
    assert "Did you mean `serve`?" in capsys.readouterr().err


def test_calc_touches_neither_django_nor_the_data_folder(sifline, tmp_path):
    process = sifline("calc", "--help", PYTHONPROFILEIMPORTTIME="1")
    assert process.status() == 0
    assert "sifcalc" in process.output
    assert "django" not in process.output
    assert not (tmp_path / "data").exists()


@pytest.fixture(params=["sqlite", pytest.param("postgres", marks=pytest.mark.postgres)])
def empty_database(request, settings):
    if request.param == "sqlite":
        yield ""
        return
    server, name = os.environ["DATABASE_URL"], f"{settings.RUN_NAME}_empty"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        yield postgres_address(name)
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


def test_servers_that_start_together_migrate_once_and_show_one_password(sifline, empty_database):
    servers = [sifline("serve", "--port=0", "--workers=0", DATABASE_URL=empty_database) for _ in range(2)]
    for server in servers:
        address = server.says(r"http://127\.0\.0\.1:\d+/")[0]
        with build_opener(ProxyHandler({})).open(address, timeout=30) as page:
            assert urlsplit(page.url).path == "/sign-in/"
    for server, stop in zip(servers, [signal.SIGINT, signal.SIGTERM], strict=True):
        server.send_signal(stop)
        assert server.status() == 0
    said = "".join(server.output for server in servers)
    assert (said.count("Making the database"), said.count("Password: ")) == (1, 1)
    assert "Traceback" not in said


def test_a_taken_port_is_named_and_does_not_use_up_the_password(sifline, tmp_path):
    (tmp_path / "data").mkdir()
    copy_sqlite_template(tmp_path / "data/sifline.sqlite3")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        process = sifline("serve", f"--port={port}")
        assert process.status() == 1
    assert f"Port {port} is in use" in process.output
    with closing(sqlite3.connect(tmp_path / "data/sifline.sqlite3")) as database:
        assert database.execute("SELECT count(*) FROM core_user").fetchone() == (0,)


def test_a_command_makes_a_fresh_database_and_refuses_a_newer_one(sifline, tmp_path):
    assert sifline("audit").status() == 0
    with closing(sqlite3.connect(tmp_path / "data/sifline.sqlite3")) as database, database:
        database.execute("INSERT INTO django_migrations (app, name, applied) VALUES ('core', '9999_x', '2099-01-01')")
    process = sifline("audit")
    assert process.status() == 1
    assert process.output.startswith("A newer Sifline has upgraded this database")


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("DATABASE_URL", "localhost/sifline"),
        ("REDIS_URL", "localhost:6379"),
        ("SIFLINE_WORKER_TIMEOUT", "soon"),
        ("SIFLINE_JOBS_PER_USER", "0"),
    ],
)
def test_a_bad_setting_is_named_in_one_line(sifline, variable, value):
    process = sifline("audit", **{variable: value})
    assert process.status() == 1
    assert re.fullmatch(f"Sifline cannot start: {variable} .*\n", process.output)


def test_a_damaged_database_is_named_in_one_line(sifline, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/sifline.sqlite3").write_text("a text file, saved over the database" * 10)
    process = sifline("audit")
    assert process.status() == 1
    assert process.output == "The database cannot be used: file is not a database\n"


@pytest.mark.parametrize(("name", "extras"), [("", []), ("-test", ["test"]), ("-lint", ["test", "lint"])])
def test_the_pins_meet_what_the_package_declares(name, extras):
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = project["dependencies"] + [line for extra in extras for line in project["optional-dependencies"][extra]]
    text = (CHECKOUT / f"requirements{name}.txt").read_text()
    pins = dict(re.findall(r"^(\S+)==(\S+)", text, re.MULTILINE))
    for requirement in map(Requirement, declared):
        assert requirement.name in pins, "Run .ci/pin"
        assert pins[requirement.name] in requirement.specifier, "Run .ci/pin"
    assert "://" not in text
