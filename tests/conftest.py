import os
import shutil
import tempfile
from pathlib import Path

import pytest
import redis
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from pipewarden.cli._launcher import services
from pipewarden.cli._launcher.data_dir import DataDir
from tests.support.browser import open_browser, open_page
from tests.support.stack import running_stack

ROOT = Path(__file__).resolve().parent.parent
WITHOUT_DJANGO = [ROOT / "tests" / name for name in ("engine", "formats", "cli")]
DATA_DIR = pytest.StashKey[DataDir]()

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
hypothesis_settings.load_profile("seeded")


def _needs_django(config):
    chosen = [(config.invocation_params.dir / argument.split("::")[0]).resolve() for argument in config.args]
    return not all(any(path.is_relative_to(folder) for folder in WITHOUT_DJANGO) for path in chosen)


def pytest_configure(config):
    """Point Django at private services, whatever the environment names. They start at first use."""
    # Each of xdist's workers has its own services, and must not inherit those of their controller.
    is_controller = config.getoption("numprocesses") and not hasattr(config, "workerinput")
    if is_controller or not _needs_django(config):
        return
    data_dir = config.stash[DATA_DIR] = DataDir(Path(tempfile.mkdtemp(prefix="pipewarden-test-")))
    config.add_cleanup(lambda: shutil.rmtree(data_dir.path, ignore_errors=True))
    os.environ.pop("PIPEWARDEN_DEMO_FEED", None)
    os.environ.update(
        services.private_settings(data_dir),
        DJANGO_SETTINGS_MODULE="pipewarden.server.settings",
        PIPEWARDEN_SECRET_KEY=data_dir.secret("secret-key", 32),
        # Playwright keeps an event loop in the main thread, which Django would take for async code.
        DJANGO_ALLOW_ASYNC_UNSAFE="1",
    )
    import django

    django.setup()


def pytest_make_parametrize_id(val, argname):
    """xdist's workers must give a test the same name, and a zip or gzip holds the time when it was made."""
    if isinstance(val, bytes):
        return argname
    return ascii(val[:60])[1:-1] if isinstance(val, str) and len(val) > 60 else None


@pytest.fixture(scope="session")
def private_services(pytestconfig):
    """PostGIS and Redis for the tests that run Django in this process. Gives their URLs."""
    data_dir = pytestconfig.stash[DATA_DIR]
    urls = services.private_settings(data_dir)
    with services.running(data_dir, urls):
        yield urls


@pytest.fixture(scope="session")
def django_db_modify_db_settings(private_services):
    """pytest-django asks for this just before it creates the test database."""


@pytest.fixture(autouse=True)
def _empty_redis(request):
    """Queued tasks, cache entries and throttle counts do not pass from one test to the next."""
    uses_database = {"db", "transactional_db", "private_services"} & set(request.fixturenames)
    if uses_database or request.node.get_closest_marker("django_db"):
        with redis.Redis.from_url(request.getfixturevalue("private_services")["REDIS_URL"]) as client:
            client.flushall()


@pytest.fixture(scope="module")
def stack():
    """The whole product on an empty database, shared by the tests of one module."""
    with running_stack() as running:
        yield running


@pytest.fixture(scope="module")
def demo_stack():
    """The whole product with the demo loaded, shared by the tests of one module."""
    # The demo's feed would otherwise redo every result twice a minute, under the feet of the tests.
    with running_stack(demo=True, env={"PIPEWARDEN_REFRESH_SECONDS": "3600"}) as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    with open_browser() as opened:
        yield opened


@pytest.fixture
def page(browser):
    # Maps are drawn without a graphics card, so a picture that nobody sees is drawn small.
    scale = 1 if os.environ.get("PIPEWARDEN_SCREENSHOTS") else 0.5
    with open_page(browser, device_scale_factor=scale) as opened:
        yield opened


@pytest.fixture(scope="session")
def shared_data():
    """Other people's real files, which the repository may not carry."""
    folder = Path(os.environ.get("PIPEWARDEN_SHARED_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip(f"real sample files not found at {folder}; set PIPEWARDEN_SHARED_DATA")
    return folder
