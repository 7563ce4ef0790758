"""Who may do what. A view names the roles that may read it and those that may write to it."""

from typing import TYPE_CHECKING

from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from pipewarden.apps.accounts.models import Role

if TYPE_CHECKING:
    from rest_framework.views import APIView

ADMINS = frozenset({Role.ADMIN})
ENGINEERS = ADMINS | {Role.ENGINEER}
OPERATORS = ENGINEERS | {Role.OPERATOR}
VIEWERS = OPERATORS | {Role.VIEWER}


class RolePermission(BasePermission):
    def has_permission(self, request: Request, view: "APIView") -> bool:
        allowed = getattr(view, "readers" if request.method in SAFE_METHODS else "writers", ADMINS)
        role = getattr(request.user, "role", None)
        self.message = f"The {role} role may not do this. It needs one of: {', '.join(sorted(allowed))}."
        return role in allowed
