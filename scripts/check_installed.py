"""Run by check_install.sh, inside a read-only installation and with a read-only home."""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import httpx

import pipewarden

COMMAND = str(Path(sys.executable).with_name("pipewarden"))


def check(claim: str, holds: object) -> None:
    if not holds:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def use(web: httpx.Client) -> None:
    script = re.search(r'src="(/assets/[^"]+\.js)"', web.get("/").text)
    check("the pages are served", script and "javascript" in web.get(script[1]).headers["content-type"])
    check("the demo is loaded", web.get("/api/v1/pipelines/").json()["count"])
    study = web.post("/api/v1/pomdp-runs/", json={"preset": "discrete", "runs": 3}).json()
    deadline = time.monotonic() + 600
    while study["job"]["state"] in ("queued", "running") and time.monotonic() < deadline:
        time.sleep(1)
        study = web.get(f"/api/v1/pomdp-runs/{study['id']}/").json()
    check("a worker runs compiled code", study["job"]["state"] == "succeeded")
    check("Numba keeps what it compiled", any(Path().rglob("*.nbi")))


def main() -> None:
    package = Path(pipewarden.__file__).parent
    check("the user is not root, and cannot write to the package", not os.access(package, os.W_OK))
    missing = [name for name in Path(sys.argv[1]).read_text().splitlines() if not (package / name).exists()]
    check(f"every source file, template and table is installed (missing: {missing})", not missing)
    check("`verify` passes", subprocess.run([COMMAND, "verify"], stdout=subprocess.DEVNULL).returncode == 0)
    command = [COMMAND, "up", "--demo", "--json", "--port=0", "--data-dir=data"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as up:
        try:
            check("`up --demo` starts", line := up.stdout and up.stdout.readline())
            token = subprocess.check_output([COMMAND, "token", "check", "--role=engineer", "--data-dir=data"])
            headers = {"Authorization": f"Token {token.decode().strip()}"}
            with httpx.Client(base_url=json.loads(str(line))["url"], headers=headers, timeout=60) as web:
                use(web)
        finally:
            up.terminate()
    check("it stops cleanly", up.returncode == 0)


if __name__ == "__main__":
    main()
