from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

expect.set_options(timeout=30_000)


@pytest.fixture(autouse=True)
def _quiet_and_offline(page):
    """Every test also fails on a console error, a server error, or a request to another host."""
    errors, addresses = [], []

    def note(message):
        # The browser logs each refusal, such as the 401 that tells the page that nobody is signed in.
        if message.type == "error" and "a status of 4" not in message.text:
            errors.append(f"{message.text} ({message.location['url']})")

    page.on("console", note)
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.context.on("request", lambda request: addresses.append(request.url.removeprefix("blob:")))
    yield
    assert errors == []
    assert {urlsplit(url).hostname for url in addresses if not url.startswith("data:")} == {"127.0.0.1"}
