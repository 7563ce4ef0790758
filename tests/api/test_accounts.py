import io
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone
from rest_framework.validators import UniqueValidator

from pipewarden.apps.accounts.models import ApiToken, AuditEntry, User
from tests.api.world import Client, client_for, ok, refused

pytestmark = pytest.mark.django_db
PASSWORD = "a long pass phrase"


def signed_in(role="engineer", **options):
    User.objects.create_user(role, password=PASSWORD, role=role)
    client = Client(**options)
    ok(client.post("session/", {"username": role, "password": PASSWORD}))
    return client


def with_token(key):
    return Client(HTTP_AUTHORIZATION=f"Token {key}")


def test_sign_in_and_out():
    client = signed_in("operator")
    assert ok(client.get("session/"))["role"] == "operator"
    ok(client.delete("session/"))
    refused(client.get("session/"), 401)


def test_only_failed_sign_ins_are_throttled():
    client = signed_in()
    for _ in range(12):
        ok(Client().post("session/", {"username": "engineer", "password": PASSWORD}))
    for _ in range(10):
        assert "wrong" in refused(client.post("session/", {"username": "engineer", "password": "no"}), 401)
    refused(client.post("session/", {"username": "engineer", "password": PASSWORD}), 429)


def test_a_session_needs_the_csrf_token_to_change_anything():
    client = signed_in(enforce_csrf_checks=True)
    assert "CSRF" in refused(client.post("networks/", {"name": "N"}), 403)
    ok(client.post("networks/", {"name": "N"}, HTTP_X_CSRFTOKEN=client.cookies["csrftoken"].value))


def test_own_units_and_password():
    refused(Client().patch("session/", {"unit_system": "us"}), 401)
    assert "token" in refused(client_for("admin").patch("session/", {"unit_system": "us"}))
    client = signed_in("viewer")
    refused(client.patch("session/", {"role": "admin"}))
    assert ok(client.patch("session/", {"unit_system": "us"}))["unit_system"] == "us"
    change = {"current_password": "wrong", "new_password": "another long phrase"}
    assert "current password" in refused(client.patch("session/", change))
    assert "short" in refused(client.patch("session/", {"current_password": PASSWORD, "new_password": "x1"}))
    ok(client.patch("session/", change | {"current_password": PASSWORD}))
    ok(client.get("session/"))
    ok(Client().post("session/", {"username": "viewer", "password": "another long phrase"}))


def test_the_audit_trail_names_the_actor_and_holds_no_password():
    admin = signed_in("admin")
    user = ok(admin.post("users/", {"username": "new", "role": "viewer", "password": PASSWORD}))
    created, sign_in = ok(admin.get("audit/"))["results"]
    assert (created["actor"], created["path"], created["object_id"]) == (
        "admin",
        "/api/v1/users/",
        str(user["id"]),
    )
    assert created["changes"]["username"] == "new"
    assert sign_in["actor"] == "admin"
    assert PASSWORD not in str(list(AuditEntry.objects.values()))


def test_a_deactivated_user_is_signed_out():
    engineer = signed_in()
    ok(client_for("admin").patch(f"users/{User.objects.get().pk}/", {"is_active": False}))
    refused(engineer.get("session/"), 401)


@pytest.mark.parametrize("change", [{"role": "viewer"}, {"is_active": False}])
def test_the_last_admin_cannot_be_lost(change):
    admin = signed_in("admin")
    assert "only admin" in refused(admin.patch(f"users/{User.objects.get().pk}/", change))


def test_a_token_is_shown_once_stored_hashed_and_revocable():
    admin = client_for("admin")
    token = ok(admin.post("tokens/", {"name": "Gateway", "role": "viewer"}))
    secret = token["key"].partition(".")[2]
    assert secret not in str(list(ApiToken.objects.values())) + admin.get("tokens/").text
    ok(with_token(token["key"]).get("networks/"))
    refused(with_token(token["key"] + "x").get("networks/"), 401)
    ok(admin.delete(f"tokens/{token['prefix']}/"))
    assert "revoked" in refused(with_token(token["key"]).get("networks/"), 401)


def test_an_expired_token_is_refused():
    _, key = ApiToken.objects.create_key(name="t", role="viewer", expiry_date=timezone.now() - timedelta(1))
    assert "expired" in refused(with_token(key).get("networks/"), 401)


def test_ensure_admin_never_resets_a_password(monkeypatch):
    monkeypatch.setenv("PIPEWARDEN_ADMIN_PASSWORD", PASSWORD)
    assert call_command("ensure_admin", stdout=io.StringIO()) == "valid"
    monkeypatch.setenv("PIPEWARDEN_ADMIN_PASSWORD", "something else")
    assert call_command("ensure_admin", stdout=io.StringIO()) == "changed"
    assert User.objects.get().check_password(PASSWORD)


@pytest.mark.parametrize(
    ("route", "body", "cause"),
    [
        ("tokens/", {"name": "a", "role": "viewer", "expires": "2099-01-01"}, "expires: This field is not"),
        ("tokens/", {"name": "a", "role": "viewer", "expiry_date": "2020-01-01"}, "has passed"),
        ("users/", {"username": "ann", "password": PASSWORD, "active": False}, "active: This field is not"),
    ],
)
def test_an_account_is_not_made_other_than_was_asked(route, body, cause):
    assert cause in refused(client_for("admin").post(route, body))


def test_a_name_taken_between_the_check_and_the_save_is_a_conflict(monkeypatch):
    monkeypatch.setattr(UniqueValidator, "__call__", lambda *arguments: None)
    admin, body = client_for("admin"), {"username": "ann", "password": PASSWORD}
    ok(admin.post("users/", body))
    assert "taken" in refused(admin.post("users/", body), 409)
