"""The web entry point."""

import os

from django.core.asgi import get_asgi_application

from pipewarden.server.body_limit import limit_body

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "pipewarden.server.settings")
# Each request runs in a thread of its own, which would otherwise open a connection of its own.
os.environ.setdefault("PIPEWARDEN_DATABASE_POOL", "16")

application = limit_body(get_asgi_application())
