"""The roles of `pipewarden serve`, as docker-compose.yml runs them."""

import secrets
import socket
import subprocess
import sys
from contextlib import ExitStack

import httpx
import pytest
import redis

from tests.support import drills
from tests.support.database import running_services
from tests.support.processes import answers, wait_for
from tests.support.receivers import free_port
from tests.support.stack import clean_environment, run_pipewarden, serving


@pytest.mark.parametrize("role", ["migrate", "web", "worker", "scheduler"])
def test_a_role_refuses_to_start_without_a_secret_key(role, tmp_path):
    env = {"DATABASE_URL": f"postgis:///name?host={tmp_path}", "REDIS_URL": f"unix://{tmp_path}/none"}
    result = run_pipewarden("serve", role, *(["--port", free_port()] if role == "web" else []), env=env)
    assert (result.returncode, result.stderr.partition(".")[0]) == (1, "Error: Set PIPEWARDEN_SECRET_KEY")


def test_the_deployment_check_is_clean_behind_a_tls_proxy():
    env = {"PIPEWARDEN_PUBLIC_URL": "https://gas.example", "PIPEWARDEN_SECRET_KEY": secrets.token_hex(32)}
    command = [sys.executable, "-m", "django", "check", "--deploy", "--fail-level=WARNING"]
    command += ["--settings=pipewarden.server.settings"]
    result = subprocess.run(command, env=clean_environment(env), capture_output=True, text=True, timeout=300)
    assert (result.returncode, "no issues (0 silenced)" in result.stdout) == (0, True), result.stderr


def test_two_web_servers_and_two_workers_share_the_work(tmp_path, tmp_path_factory):
    data_dir, password = tmp_path_factory.mktemp("outside"), secrets.token_hex(8)
    with running_services(data_dir) as urls, ExitStack() as cleanup:
        env = urls | {"PIPEWARDEN_SECRET_KEY": secrets.token_hex(32)}
        migrated = run_pipewarden("serve", "migrate", env=env | {"PIPEWARDEN_ADMIN_PASSWORD": password})
        assert (migrated.returncode, migrated.stderr) == (0, "")
        ports = [free_port(), free_port()]
        roles = [("web", "--port", port, "--processes", 1) for port in ports]
        roles += [("worker", "--concurrency", 1, "--name", name) for name in "ab"] + [("scheduler",)]
        processes = [
            cleanup.enter_context(serving(*role, env=env, folder=tmp_path / str(number)))
            for number, role in enumerate(roles)
        ]
        wait_for(lambda: all(map(answers, ports)))

        credentials = {"username": "admin", "password": password}
        session = httpx.post(
            f"http://127.0.0.1:{ports[0]}/api/v1/session/", json=credentials, trust_env=False, timeout=60
        )
        first, second = (
            cleanup.enter_context(
                httpx.Client(
                    base_url=f"http://127.0.0.1:{port}/api/v1/",
                    cookies=session.cookies,
                    headers={"X-CSRFToken": session.cookies["csrftoken"]},
                    event_hooks={"response": [httpx.Response.raise_for_status]},
                    timeout=60,
                    trust_env=False,
                )
            )
            for port in ports
        )
        uploads = {name: drills.upload_line(first, name) for name in ("East", "West")}
        with drills.gate(data_dir) as held:
            for upload in uploads.values():
                second.post(f"imports/{upload}/commit/")
            wait_for(lambda: held() == 2)  # and a worker takes one at a time
        for name, upload in uploads.items():
            assert drills.attempts_to_import_once(first, upload, name) == 1

        # A worker's health check in docker-compose.yml.
        ping = [
            sys.executable,
            "-m",
            "celery",
            "--broker",
            urls["REDIS_URL"].replace("unix", "redis+socket", 1),
        ]
        ping += ["inspect", "ping", "--timeout", "60", "--destination", f"a@{socket.gethostname()}"]
        subprocess.run(ping, env=clean_environment(), check=True, timeout=120)

        def health():
            return httpx.get(first.base_url.join("health/"), trust_env=False, timeout=60).json()

        for worker in processes[2:4]:
            worker.terminate()
        assert [worker.wait(60) for worker in processes[2:4]] == [0, 0]
        with redis.Redis.from_url(urls["REDIS_URL"]) as client:
            client.flushall()  # the scheduler's ticks now pile up, and it shows itself again
            wait_for(lambda: any(b"alarms.tick" in message for message in client.lrange("short", 0, -1)))
            assert {"worker": False, "scheduler": True}.items() <= health().items()
            processes[-1].terminate()
            processes[-1].wait(60)
            client.flushall()
        assert health()["scheduler"] is False
