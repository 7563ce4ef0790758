"""The real `up` and `token`, and the fault drills. The tests share one data directory, to save time."""

import signal
import socket
import stat
import subprocess
from contextlib import suppress

import httpx
import psutil
import pytest
import redis

from pipewarden.cli._launcher import broker, services
from pipewarden.cli._launcher.data_dir import DataDir
from tests.support import drills
from tests.support.client import api_client, wait_for_forecasts
from tests.support.database import connect, contents, running_services
from tests.support.processes import alive, descendants, kill_with_descendants, wait_for
from tests.support.stack import run_pipewarden, running_stack, started_pipewarden


@pytest.fixture(scope="module")
def data_dir(tmp_path_factory):
    """Below a private folder, too long for a socket, and with characters that need quoting."""
    parent = tmp_path_factory.mktemp("private")
    parent.chmod(0o700)
    return parent / ("Zoë's data, 100% " + "long " * 20 + "name")


def status(stack, path, token=None):
    headers = {"Authorization": f"Token {token}"} if token else {}
    with suppress(httpx.TransportError):
        return httpx.get(
            f"{stack.url}/api/v1/{path}", headers=headers, timeout=30, trust_env=False
        ).status_code


def one_line_failure(result):
    assert result.returncode == 1
    (line,) = result.stderr.splitlines()
    return line


def stop(process, number):
    processes = descendants(process.pid)
    process.send_signal(number)
    assert process.wait(60) == 0
    assert alive(processes) == []


def children(stack, program):
    launcher = psutil.Process(stack.process.pid)
    return [child for child in launcher.children() if program in " ".join(child.cmdline()[:3])]


class TestWhileRunning:
    @pytest.fixture(scope="class")
    @staticmethod
    def running(data_dir):
        with running_stack(data_dir=data_dir) as stack:
            yield stack
            stop(stack.process, signal.SIGTERM)

    def test_it_is_healthy_and_a_token_opens_the_api(self, running):
        assert status(running, "health/") == 200
        assert status(running, "pipelines/") == 401
        assert status(running, "pipelines/", running.token("viewer")) == 200

    def test_the_printed_password_signs_in(self, running):
        with httpx.Client(base_url=f"{running.url}/api/v1/", trust_env=False, timeout=30) as client:
            client.get("session/")
            answer = client.post(
                "session/",
                json={"username": "admin", "password": running.admin_password},
                headers={"X-CSRFToken": client.cookies.get("csrftoken", "")},
            )
            assert answer.is_success
            assert client.get("pipelines/").status_code == 200

    def test_only_the_web_server_listens_and_only_on_loopback(self, running):
        listening = set()
        for process in descendants(running.process.pid):
            with suppress(psutil.NoSuchProcess, psutil.AccessDenied):
                listening |= {c.laddr for c in process.net_connections() if c.status == psutil.CONN_LISTEN}
        assert [f"http://{ip}:{port}" for ip, port in listening] == [running.url]
        assert running.url.startswith("http://127.0.0.1:")

    def test_secrets_and_sockets_are_private(self, running, data_dir):
        paths = [data_dir / "secret-key", data_dir / "admin-password", data_dir / "run" / "settings.json"]
        paths += [data_dir / "logs", data_dir / "postgres", DataDir(data_dir).sockets]
        assert [stat.S_IMODE(path.stat().st_mode) for path in paths] == [0o600] * 3 + [0o700] * 3
        assert running.admin_password not in running.logs(lines=10_000)
        assert running.token("viewer") not in running.logs(lines=10_000)

    def test_a_second_up_is_refused_and_harms_nothing(self, running, data_dir):
        line = one_line_failure(run_pipewarden("up", "--port", 0, "--data-dir", data_dir))
        assert f"already running on {data_dir} (process {running.process.pid})" in line
        assert status(running, "health/") == 200

    def test_a_token_needs_a_name(self, running, data_dir):
        result = run_pipewarden("token", "", "--role", "viewer", "--data-dir", data_dir)
        assert "name" in one_line_failure(result)

    def test_the_job_of_a_killed_worker_is_done_once(self, running, data_dir):
        with api_client(running) as api:
            with drills.gate(data_dir) as held:
                upload = drills.start_import(api, "Worker drill")
                wait_for(held)
                for worker in children(running, "celery"):
                    kill_with_descendants(worker)
            drills.skip_the_silence(data_dir)
            assert drills.attempts_to_import_once(api, upload, "Worker drill") == 2

    @pytest.mark.parametrize("fault", ["flush", "restart"])
    def test_jobs_outlive_the_loss_of_their_messages(self, running, data_dir, fault):
        """Two jobs fill the worker. It has fetched two more at most, so the rest are only in Redis."""
        names = [f"Redis {fault} {number}" for number in range(5)]
        with api_client(running) as api, redis.Redis.from_url(broker.url(DataDir(data_dir))) as client:
            with drills.gate(data_dir) as held:
                uploads = [drills.start_import(api, name) for name in names]
                wait_for(lambda: held() == 2)
                assert any(b"jobs.run" in message for message in client.lrange("short", 0, -1))
                if fault == "flush":
                    client.flushall()
                else:
                    [server] = children(running, "valkey")
                    server.kill()
            with connect(data_dir) as connection:  # saves waiting 30 s for them to be sent again
                connection.execute("UPDATE jobs_job SET sent_at = sent_at - interval '30 s'")
            for upload, name in zip(uploads, names, strict=True):
                assert drills.attempts_to_import_once(api, upload, name) == 1

    def test_a_job_outlives_a_crash_of_postgres(self, running, data_dir):
        with api_client(running) as api:
            with drills.gate(data_dir) as held:
                upload = drills.start_import(api, "Database drill")
                wait_for(held)
                [server] = children(running, "postgres")
                server.send_signal(signal.SIGQUIT)  # its immediate stop, after which it must recover
                wait_for(lambda: not alive([server]))
            wait_for(lambda: status(running, "health/") == 200)
            drills.skip_the_silence(data_dir)
            assert drills.attempts_to_import_once(api, upload, "Database drill") == 2

    def test_a_backup_made_meanwhile_brings_back_everything(self, running, data_dir, tmp_path):
        file, elsewhere = tmp_path / "backup", tmp_path / "elsewhere"
        with api_client(running) as api:
            drills.start_import(api, "Backed up")
            api.post("readings/", json=[{"tag": "PT", "time": 1.7e9 + 3e6 * n, "value": n} for n in range(3)])
            wait_for_forecasts(api)
        with connect(data_dir) as connection:
            connection.execute("DROP SCHEMA IF EXISTS gate CASCADE")
        workers = [each for worker in children(running, "celery") for each in (worker, *worker.children())]
        try:
            for worker in workers:  # so that there is one state to compare with
                worker.suspend()
            saved = run_pipewarden("backup", file, "--data-dir", data_dir)
            before = contents(data_dir)
        finally:
            for worker in workers:
                worker.resume()
        assert saved.returncode == 0, saved.stderr
        assert before["network_pipeline"]
        assert before["telemetry_reading_2023_12"]
        refused = run_pipewarden("restore", file, "--replace", "--data-dir", data_dir)
        assert "already running" in one_line_failure(refused)
        restored = run_pipewarden("restore", file, "--data-dir", elsewhere)
        assert restored.returncode == 0, restored.stderr
        with running_services(elsewhere):
            assert contents(elsewhere) == before

    def test_children_that_die_are_restarted(self, running):
        token = running.token("viewer")
        launcher = psutil.Process(running.process.pid)
        before = launcher.children()
        for child in before:
            child.kill()
        wait_for(lambda: len(set(launcher.children()) - set(before)) == len(before) == 5)
        wait_for(lambda: status(running, "health/") == 200)
        wait_for(lambda: status(running, "pipelines/", token) == 200)


def test_data_and_a_job_outlive_a_stop_and_a_kill(data_dir):
    made_while_stopped = run_pipewarden("token", "early", "--role", "viewer", "--data-dir", data_dir)
    assert made_while_stopped.returncode == 0, made_while_stopped.stderr
    token = made_while_stopped.stdout.strip()

    with running_stack(data_dir=data_dir) as first, drills.gate(data_dir) as held:
        assert status(first, "pipelines/", token) == 200
        with api_client(first) as api:
            upload = drills.start_import(api, "Launcher drill")
        wait_for(held)
        leftovers = descendants(first.process.pid)
        for process in leftovers:  # as if hung, so that they outlive the launcher and keep the port
            with suppress(psutil.NoSuchProcess):
                process.suspend()
        first.process.kill()
    assert alive(leftovers)

    with running_stack(data_dir=data_dir, port=httpx.URL(first.url).port) as second:
        assert alive(leftovers) == []
        assert second.admin_password == first.admin_password
        assert status(second, "pipelines/", token) == 200
        drills.skip_the_silence(data_dir)
        with api_client(second) as api:
            assert drills.attempts_to_import_once(api, upload, "Launcher drill") == 2
        stop(second.process, signal.SIGINT)


def test_outside_services_replace_the_private_ones(data_dir, tmp_path):
    outside = DataDir(data_dir)
    urls = services.private_settings(outside)
    with services.running(outside, urls), running_stack(data_dir=tmp_path, env=urls) as stack:
        assert status(stack, "pipelines/", stack.token("viewer")) == 200
        assert len(psutil.Process(stack.process.pid).children()) == 3
        assert not (tmp_path / "postgres").exists()
        stop(stack.process, signal.SIGHUP)


@pytest.mark.parametrize("child", ["initdb", "migrate", "uvicorn"])
def test_a_signal_during_start_up_stops_everything(child, data_dir, tmp_path):
    folder = tmp_path if child == "initdb" else data_dir
    with started_pipewarden("up", "--port", 0, "--data-dir", folder) as process:
        wait_for(lambda: any(child in line for line in alive(descendants(process.pid))))
        stop(process, signal.SIGTERM)
        assert "running at" not in process.stdout.read()


def test_a_child_that_dies_at_start_is_named(data_dir):
    bad_setting = {"UVICORN_LOG_LEVEL": "loud"}
    arguments = ("up", "--port", 0, "--data-dir", data_dir)
    with started_pipewarden(*arguments, env=bad_setting, stderr=subprocess.PIPE) as process:
        _, errors = process.communicate(timeout=120)
    (line,) = errors.splitlines()
    assert process.returncode == 1
    assert "The web server failed" in line
    assert "'loud'" in line
    assert not (data_dir / "postgres" / "postmaster.pid").exists()


def test_a_busy_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        result = run_pipewarden("up", "--port", port, "--data-dir", tmp_path)
    assert f"Port {port} is already in use" in one_line_failure(result)


@pytest.mark.parametrize(
    ("variable", "value", "cause"),
    [
        ("DATABASE_URL", "postgis://user:hunter2@/name?host={empty}", "No such file or directory"),
        ("REDIS_URL", "unix://{empty}/redis.sock", "Cannot use the broker at REDIS_URL"),
        ("PIPEWARDEN_POSTGRES_BIN", "{empty}", "was not found in"),
    ],
)
def test_a_missing_service_is_named(variable, value, cause, data_dir, tmp_path_factory):
    env = {variable: value.format(empty=tmp_path_factory.mktemp("e"))}
    line = one_line_failure(run_pipewarden("up", "--port", 0, "--data-dir", data_dir, env=env))
    assert cause in line
    assert "hunter2" not in line
