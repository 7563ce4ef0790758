"""Talking to a running stack over HTTP."""

import time

import httpx


def api_client(stack, role="engineer"):
    return httpx.Client(
        base_url=f"{stack.url}/api/v1/",
        headers={"Authorization": f"Token {stack.token(role)}"},
        event_hooks={"response": [httpx.Response.read, httpx.Response.raise_for_status]},
        timeout=300,
        trust_env=False,
    )


def wait_until(condition, timeout_s=120, every_s=0.25):
    deadline = time.monotonic() + timeout_s
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError
        time.sleep(every_s)
    return result


def wait_for_forecasts(api, timeout_s=120):
    def fresh():
        overview = api.get("overview/").json()
        if overview["refresh_error"]:
            raise RuntimeError(overview["refresh_error"])
        return not overview["stale"]

    wait_until(lambda: not api.get("jobs/", params={"active": True}).json()["count"] and fresh(), timeout_s)
