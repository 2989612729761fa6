"""`sifline health`, for containers and service managers. It loads no Django, so it is cheap to run often."""

import socket
import sys
import time
from argparse import ArgumentParser
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from config.data_folder import data_folder

HEARTBEAT_SECONDS = 5
LONGEST_SILENCE = 60


def heartbeat_file() -> Path:
    """Workers touch it while they reach the database. One a host, since hosts may share the data folder."""
    return data_folder() / "heartbeat" / socket.gethostname()


def _web_fault(port: int) -> str:
    connection = HTTPConnection("127.0.0.1", port, timeout=5)
    try:
        connection.request("GET", "/health/")
        status = connection.getresponse().status
    except (OSError, OverflowError, HTTPException) as error:
        return f"No answer on port {port}: {error}"
    finally:
        connection.close()
    return "" if status == 200 else f"The server answers /health/ with status {status}."


def _worker_fault() -> str:
    heartbeat = heartbeat_file()
    if heartbeat.exists() and time.time() - heartbeat.stat().st_mtime < LONGEST_SILENCE:
        return ""
    return f"No worker on this host has reached the database in the last {LONGEST_SILENCE} s."


def main(arguments: list[str]) -> int:
    parser = ArgumentParser(prog="sifline health", description="Exit with 0 if that part runs well on this host.")
    parser.add_argument("part", choices=["web", "worker"])
    parser.add_argument("--port", type=int, default=8000, metavar="N", help="of the web server (default: 8000)")
    options = parser.parse_args(arguments)
    if fault := _web_fault(options.port) if options.part == "web" else _worker_fault():
        print(fault, file=sys.stderr)
    return 1 if fault else 0
