"""Sign-in through an OpenID Connect provider.

A person is known by the provider's subject, never by an address.
"""

import logging
from functools import cache
from typing import Any

import httpx
import jwt
from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import path
from mozilla_django_oidc import auth, utils, views

from pipewarden.apps.accounts.conflicts import take_turn
from pipewarden.apps.accounts.models import USER_ROLES, AuditEntry, User

log = logging.getLogger(__name__)

_ENDPOINTS = {
    "OIDC_OP_AUTHORIZATION_ENDPOINT": "authorization_endpoint",
    "OIDC_OP_TOKEN_ENDPOINT": "token_endpoint",
    "OIDC_OP_USER_ENDPOINT": "userinfo_endpoint",
    "OIDC_OP_JWKS_ENDPOINT": "jwks_uri",
}
_FAULTS = (httpx.HTTPError, OSError, ValueError, KeyError, jwt.PyJWTError, SuspiciousOperation)


@cache
def _provider() -> dict[str, str]:
    answer = httpx.get(f"{settings.OIDC_ISSUER.rstrip('/')}/.well-known/openid-configuration", timeout=10)
    return dict(answer.raise_for_status().json())


def _setting(name: str, *default: Any) -> Any:
    return _provider()[_ENDPOINTS[name]] if name in _ENDPOINTS else utils.import_from_settings(name, *default)


def _role(claims: dict[str, Any]) -> str | None:
    """The highest that the provider gives."""
    given = claims.get(utils.import_from_settings("OIDC_ROLE_CLAIM")) or []
    names = [given] if isinstance(given, str) else given
    return next((role for role, _ in reversed(USER_ROLES) if f"pipewarden-{role}" in names), None)


class _Exchange(auth.OIDCAuthenticationBackend):  # type: ignore[misc]
    get_settings = staticmethod(_setting)

    def retrieve_matching_jwk(self, token: str) -> Any:
        """A provider with one key need not name it, which the library does not allow for."""
        if "kid" in jwt.get_unverified_header(token):
            return super().retrieve_matching_jwk(token)
        [key] = httpx.get(self.OIDC_OP_JWKS_ENDPOINT, timeout=10).raise_for_status().json()["keys"]
        return jwt.PyJWK(key)

    def verify_token(self, token: str, **kwargs: Any) -> dict[str, Any]:
        """The library checks the signature, the time and the nonce, but not whom the token is from or for."""
        claims: dict[str, Any] = super().verify_token(token, **kwargs)
        audience = claims["aud"] if isinstance(claims["aud"], list) else [claims["aud"]]
        if claims["iss"] != _provider()["issuer"] or self.OIDC_RP_CLIENT_ID not in audience:
            raise SuspiciousOperation("The token is from another issuer, or for another client.")
        return claims

    def get_or_create_user(self, access_token: str, id_token: str, payload: dict[str, Any]) -> User:
        claims = self.get_userinfo(access_token, id_token, payload) | payload
        subject, role = f"{claims['iss']} {claims['sub']}", _role(claims)
        take_turn(subject)
        if (user := User.objects.filter(subject=subject).first()) is None:
            name = str(claims.get("preferred_username") or claims.get("email") or claims["sub"])[:140]
            names = (name if number == 1 else f"{name}-{number}" for number in range(1, 1_000))
            free = next(each for each in names if not User.objects.filter(username__iexact=each).exists())
            user = User.objects.create_user(free, subject=subject, is_active=role is not None)
        was_given, before = user.has_provider_role, user.role
        user.role, user.has_provider_role = role or before, role is not None
        user.is_active &= role is not None or not was_given  # a role that is withdrawn ends the access
        user.save()
        changes = {"role": user.role, "is_active": user.is_active}
        AuditEntry.objects.create(
            actor=user.username, method="GET", path=self.request.path, object_id=str(user.pk), changes=changes
        )
        return user


class Backend(ModelBackend):
    """It asks the provider nothing until someone comes back from it, so sessions and passwords outlive its
    faults.
    """

    def authenticate(self, request: HttpRequest | None, *args: Any, **kwargs: Any) -> Any:
        return _Exchange().authenticate(request, **kwargs) if "nonce" in kwargs else None


class _Start(views.OIDCAuthenticationRequestView):  # type: ignore[misc]
    get_settings = staticmethod(_setting)


def _guarded(view_class: Any) -> Any:
    def view(request: HttpRequest) -> HttpResponse:
        try:
            answer: HttpResponse = view_class.as_view()(request)
        except _FAULTS as error:
            log.warning("Single sign-on failed: %r", error)
            return HttpResponseRedirect("/?sign_on=failed")
        return answer

    return view


urlpatterns = [
    path("start/", _guarded(_Start)),
    path("callback/", _guarded(views.OIDCAuthenticationCallbackView), name="oidc_authentication_callback"),
]
