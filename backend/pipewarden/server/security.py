"""The settings for TLS, the content security policy and single sign-on.

docs/administration.md explains them.
"""

import os
from typing import Any
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured


def behind_proxy(public_url: str) -> dict[str, Any]:
    """The proxy must set Host, X-Forwarded-For and X-Forwarded-Proto itself, and be the only way in."""
    address = urlsplit(public_url)
    if address.scheme != "https" or not address.hostname or address.path.strip("/"):
        raise ImproperlyConfigured("PIPEWARDEN_PUBLIC_URL must be like https://pipewarden.example.com.")
    return {
        "CSRF_TRUSTED_ORIGINS": [f"https://{address.netloc}"],
        "SECURE_PROXY_SSL_HEADER": ("HTTP_X_FORWARDED_PROTO", "https"),
        "SECURE_SSL_REDIRECT": True,
        "SECURE_SSL_HOST": address.netloc,
        "SECURE_REDIRECT_EXEMPT": [r"^api/v1/health/$"],  # asked from beside the server
        "SECURE_HSTS_SECONDS": 365 * 86_400,
        "SECURE_HSTS_INCLUDE_SUBDOMAINS": True,
        "SECURE_HSTS_PRELOAD": True,
        "SESSION_COOKIE_SECURE": True,
        "CSRF_COOKIE_SECURE": True,
    }


def content_policy(tile_url: str | None) -> dict[str, Any]:
    """Only our own scripts run. The component library writes styles inline, and the map draws in a worker."""
    tiles = (
        [f"{urlsplit(tile_url).scheme}://{urlsplit(tile_url).netloc}"]
        if tile_url and "://" in tile_url
        else []
    )
    own = ["'self'"]
    directives = {
        "default-src": own,
        "style-src": [*own, "'unsafe-inline'"],
        "img-src": [*own, "data:", "blob:", *tiles],
        "font-src": [*own, "data:"],
        "connect-src": [*own, *tiles],
        "worker-src": [*own, "blob:"],
        "form-action": own,
        **{name: ["'none'"] for name in ("object-src", "base-uri", "frame-ancestors")},
    }
    return {"DIRECTIVES": directives}


def single_sign_on() -> dict[str, Any]:
    client = {name: os.environ.get(f"PIPEWARDEN_OIDC_{name}") for name in ("CLIENT_ID", "CLIENT_SECRET")}
    if not all(client.values()):
        raise ImproperlyConfigured("Set PIPEWARDEN_OIDC_CLIENT_ID and PIPEWARDEN_OIDC_CLIENT_SECRET too.")
    return {
        **{f"OIDC_RP_{name}": value for name, value in client.items()},
        "AUTHENTICATION_BACKENDS": [
            "django.contrib.auth.backends.ModelBackend",
            "pipewarden.apps.accounts.oidc.Backend",
        ],
        "OIDC_ROLE_CLAIM": os.environ.get("PIPEWARDEN_OIDC_ROLE_CLAIM", "roles"),
        "OIDC_RP_SCOPES": "openid profile email",
        "OIDC_RP_SIGN_ALGO": "RS256",
        "OIDC_USE_PKCE": True,
        "OIDC_TIMEOUT": 10,
        "LOGIN_REDIRECT_URL": "/",
        "LOGIN_REDIRECT_URL_FAILURE": "/?sign_on=refused",
    }
