import pytest


@pytest.fixture(autouse=True)
def _quick_passwords(settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]


@pytest.fixture
def world(db):
    # Imported late: pytest may load this file before Django is set up.
    from tests.api.world import World, client_for

    return World(client_for("engineer"))


@pytest.fixture
def api(world):
    """An engineer's client."""
    return world.api
