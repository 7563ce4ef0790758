"""Headless Chromium with WebGL, for the tests and the benchmarks."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
MACOS_APPS = ("Google Chrome", "Chromium")
ARGUMENTS = (
    # WebGL in software, since a test machine may have no graphics card.
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--ignore-gpu-blocklist",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
)


def _is_snap(path):
    """Ubuntu's Chromium is a snap, or a script that starts one, and cannot read the tests' files."""
    with open(path, "rb") as file:
        start = file.read(4096)
    return path.startswith("/snap/") or (start.startswith(b"#!") and b"/snap/" in start)


def find_chromium():
    """The installed browser's path, or None to use Playwright's own download."""
    if chosen := os.environ.get("PIPEWARDEN_CHROMIUM"):
        return shutil.which(chosen) or chosen
    candidates = [shutil.which(name) for name in NAMES]
    for folder in (Path("/Applications"), Path.home() / "Applications"):
        candidates += [f"{folder}/{app}.app/Contents/MacOS/{app}" for app in MACOS_APPS]
    return next((path for path in candidates if path and os.path.isfile(path) and not _is_snap(path)), None)


@contextmanager
def open_browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=ARGUMENTS)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def open_page(browser, **context_options):
    """A page with cookies of its own. The options are those of Playwright's `new_context`."""
    defaults = {"viewport": {"width": 1440, "height": 900}, "locale": "en-US", "timezone_id": "UTC"}
    context = browser.new_context(**defaults | context_options)
    try:
        yield context.new_page()
    finally:
        context.close()
