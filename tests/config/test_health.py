import os
import socket
import time

from config import health


def test_a_worker_is_healthy_only_while_its_pulse_is_fresh(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("SIFLINE_DATA", str(tmp_path))
    assert health.main(["worker"]) == 1
    assert "No worker" in capsys.readouterr().err
    health.heartbeat_file().parent.mkdir()
    health.heartbeat_file().touch()
    assert health.main(["worker"]) == 0
    long_ago = time.time() - 2 * health.LONGEST_SILENCE
    os.utime(health.heartbeat_file(), (long_ago, long_ago))
    assert health.main(["worker"]) == 1


def test_the_web_server_is_healthy_only_if_it_answers(live_server, transactional_db):
    assert health.main(["web", "--port", live_server.url.rpartition(":")[2]]) == 0
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        assert health.main(["web", "--port", str(deaf.getsockname()[1])]) == 1
