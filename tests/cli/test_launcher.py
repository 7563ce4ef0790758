import os
import socket

import psycopg
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipewarden.cli._launcher import logs, services
from pipewarden.cli._launcher.address import Address, free_address
from pipewarden.cli._launcher.child import Child
from pipewarden.cli._launcher.data_dir import DataDir
from pipewarden.cli._launcher.errors import LaunchError
from pipewarden.cli._launcher.supervisor import supervise


@given(chunks=st.lists(st.binary(max_size=150), max_size=8), limit=st.integers(1, 100))
def test_a_log_stays_bounded_and_keeps_its_newest_bytes(tmp_path_factory, chunks, limit):
    log = tmp_path_factory.mktemp("logs") / "web.log"
    older = log.with_name("web.log.1")
    older.touch()
    with log.open("ab", buffering=0) as writer:
        for chunk in chunks:
            writer.write(chunk)
            logs.rotate(log, limit)
            assert max(log.stat().st_size, older.stat().st_size) <= limit
    written, kept = b"".join(chunks), older.read_bytes() + log.read_bytes()
    assert written.endswith(kept)
    assert len(kept) >= min(limit, len(written))


def test_a_child_that_keeps_dying_is_given_up(tmp_path):
    script = "echo 'ValueError: no good'; echo tidying up; exit 3"
    child = Child("The worker", "worker", ["/bin/sh", "-c", script], {}, DataDir(tmp_path))
    child.start()
    warnings = []
    with pytest.raises(
        LaunchError, match=r"Stopped after 5 restarts\. The worker failed: ValueError: no good"
    ):
        supervise([child], warnings.append, first_delay_s=0)
    assert len(warnings) == 5
    assert child.log.read_text().count("no good") == 6


def test_the_cluster_is_durable_and_ignores_a_stale_pid_file(tmp_path):
    data_dir = DataDir(tmp_path)
    urls = services.private_settings(data_dir)
    database = urls["DATABASE_URL"].replace("postgis://", "postgresql://")
    with services.running(data_dir, urls), psycopg.connect(database) as connection:
        connection.execute("CREATE TABLE kept AS SELECT 'Ölleitung' AS name")
        expected = {"fsync": "on", "synchronous_commit": "on", "jit": "off", "server_encoding": "UTF8"}
        assert {name: connection.execute(f"SHOW {name}").fetchone()[0] for name in expected} == expected

    # After a power cut the recorded id may belong to any other process.
    for pid in (os.getpid(), ""):
        (tmp_path / "postgres" / "postmaster.pid").write_text(str(pid))
        with services.running(data_dir, urls), psycopg.connect(database) as connection:
            assert connection.execute("SELECT lower(name) FROM kept").fetchall() == [("ölleitung",)]


def test_a_folder_of_other_files_is_not_taken_for_the_database(tmp_path):
    (tmp_path / "postgres").mkdir()
    (tmp_path / "postgres" / "notes.txt").write_text("mine")
    data_dir = DataDir(tmp_path)
    with (
        pytest.raises(LaunchError, match="holds files but no database"),
        services.running(data_dir, services.private_settings(data_dir)),
    ):
        pass
    assert (tmp_path / "postgres" / "notes.txt").read_text() == "mine"


def test_allowed_hosts_follow_the_listening_address(monkeypatch):
    monkeypatch.delenv("PIPEWARDEN_ALLOWED_HOSTS", raising=False)
    assert Address("127.0.0.1", 8000).allowed_hosts() == "localhost,127.0.0.1,[::1]"
    everywhere = Address("0.0.0.0", 8000).allowed_hosts().split(",")
    assert socket.gethostname() in everywhere
    assert "*" not in everywhere
    monkeypatch.setenv("PIPEWARDEN_ALLOWED_HOSTS", "gas.example, map.example")
    assert Address("0.0.0.0", 8000).allowed_hosts() == "localhost,127.0.0.1,[::1],gas.example,map.example"


def test_the_printed_address_can_be_opened():
    assert Address("0.0.0.0", 80).url == "http://127.0.0.1:80"
    assert Address("::", 80).url == "http://[::1]:80"


def test_an_empty_host_does_not_mean_every_address():
    with pytest.raises(LaunchError, match="--host is empty"):
        free_address("", 0)
