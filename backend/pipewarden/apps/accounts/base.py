"""The base of every API view: default roles, and an audit entry in the transaction of each change."""

from collections.abc import Mapping
from typing import Any

from django.http import QueryDict
from rest_framework.exceptions import ValidationError
from rest_framework.generics import GenericAPIView
from rest_framework.mixins import RetrieveModelMixin, UpdateModelMixin
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from pipewarden.apps.accounts import conflicts
from pipewarden.apps.accounts.models import AuditEntry
from pipewarden.apps.accounts.permissions import ENGINEERS, VIEWERS


class ApiView(APIView):
    readers = VIEWERS
    writers = ENGINEERS
    audited = True

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.actor = request.META["pipewarden.actor"] = request.user.get_username()
        seen = request.headers.get(conflicts.HEADER) if request.method not in SAFE_METHODS else None
        if seen or request.method in ("PATCH", "PUT"):
            conflicts.take_turn(request.path)
        if seen:
            conflicts.require_unchanged(conflicts.parse(seen), self.stored(request))

    def stored(self, request: Request) -> Mapping[str, Any]:
        """What an edit would overwrite, as it is read."""
        if isinstance(self, RetrieveModelMixin | UpdateModelMixin) and self.kwargs:
            view: Any = self
            return dict(view.get_serializer(view.get_object()).data)
        if (
            hasattr(self, "get")
            and not isinstance(self, GenericAPIView)
            and request.method in ("PATCH", "PUT")
        ):
            data = self.get(request, **self.kwargs).data
            return {each["name"]: each["value"] for each in data} if isinstance(data, list) else dict(data)
        raise ValidationError(f"This route takes no {conflicts.HEADER}.")

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        if self.audited and request.method not in SAFE_METHODS and response.status_code < 300:
            created = response.data.get("id", "") if isinstance(response.data, dict) else ""
            AuditEntry.objects.create(
                actor=self.actor or request.user.get_username(),
                method=request.method or "",
                path=request.path,
                object_id=str(self.kwargs.get("pk", created)),
                changes=self.audited_changes(request),
            )
        return super().finalize_response(request, response, *args, **kwargs)

    def audited_changes(self, request: Request) -> dict[str, Any]:
        # A view that has no use for the body has not parsed it, and it need not be parseable.
        data = getattr(request, "_full_data", None)
        if isinstance(data, QueryDict):
            return {key: [str(value) for value in values] for key, values in data.lists()}
        if isinstance(data, dict):
            return {key: "(hidden)" if "password" in key else value for key, value in data.items()}
        return {}


class FileView(ApiView):
    """Answers with a file whatever the request accepts. JSON is only for its errors."""

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)
