from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.contrib import auth
from django.middleware.csrf import get_token
from drf_spectacular.utils import extend_schema
from redis import RedisError
from rest_framework import mixins, viewsets
from rest_framework.exceptions import AuthenticationFailed, ValidationError
from rest_framework.permissions import AllowAny, BasePermission, IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.throttling import SimpleRateThrottle
from rest_framework.views import APIView

from pipewarden import __version__
from pipewarden.apps.accounts import serializers
from pipewarden.apps.accounts.base import ApiView
from pipewarden.apps.accounts.models import ApiToken, AuditEntry, UnitSystem, User
from pipewarden.apps.accounts.permissions import ADMINS


class FailedSignInThrottle(SimpleRateThrottle):
    """Counts only failures, so that a control room behind one address can all sign in at a shift change."""

    scope = "sign_in"

    def get_cache_key(self, request: Request, view: APIView) -> str:
        return f"sign-in-failures:{self.get_ident(request)}"

    def throttle_success(self) -> bool:
        return True

    def count_failure(self) -> None:
        super().throttle_success()


class SessionView(ApiView):
    def get_permissions(self) -> Sequence[BasePermission]:
        return [AllowAny() if self.request.method == "POST" else IsAuthenticated()]

    @extend_schema(responses=serializers.SessionSerializer)
    def get(self, request: Request) -> Response:
        """Who is signed in."""
        get_token(request._request)  # sets the CSRF cookie
        if request.auth is None:
            request.session.modified = True  # each visit renews it, so that a wall display stays signed in
        session = {
            "username": request.user.get_username(),
            "role": getattr(request.user, "role", None),
            "unit_system": getattr(request.user, "unit_system", UnitSystem.METRIC),
            "basemap_tile_url": settings.BASEMAP_TILE_URL,
            "version": __version__,
        }
        return Response(serializers.SessionSerializer(session).data)

    @extend_schema(request=serializers.SignInSerializer, responses=serializers.SessionSerializer)
    def post(self, request: Request) -> Response:
        """Sign in."""
        form = serializers.SignInSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        throttle: FailedSignInThrottle | None = FailedSignInThrottle()
        try:
            if throttle and not throttle.allow_request(request, self):
                self.throttled(request, throttle.wait() or 60)
        except RedisError:
            throttle = None  # a broker fault must not lock the control room out
        user = auth.authenticate(request._request, **form.validated_data)
        if user is None:
            if throttle:
                throttle.count_failure()
            raise AuthenticationFailed("The user name or password is wrong.")
        auth.login(request._request, user)
        request.user = user
        return self.get(request)

    @extend_schema(request=serializers.OwnAccountSerializer, responses=serializers.SessionSerializer)
    def patch(self, request: Request) -> Response:
        """Change your own display units or password."""
        user = request.user
        if not isinstance(user, User):
            raise ValidationError("A token has no preferences and no password.")
        form = serializers.OwnAccountSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        changes: dict[str, Any] = form.validated_data
        user.unit_system = changes.get("unit_system", user.unit_system)
        if "new_password" in changes:
            if not user.check_password(changes.get("current_password", "")):
                raise ValidationError({"current_password": "This is not your current password."})
            user.set_password(changes["new_password"])
            auth.update_session_auth_hash(request._request, user)
        user.save(update_fields=["unit_system", "password"])
        return self.get(request)

    @extend_schema(responses={204: None})
    def delete(self, request: Request) -> Response:
        """Sign out."""
        auth.logout(request._request)
        return Response(status=204)


class SignInMethodsView(ApiView):
    authentication_classes = ()
    permission_classes = ()

    @extend_schema(responses=serializers.SignInMethodsSerializer)
    def get(self, request: Request) -> Response:
        return Response({"single_sign_on_url": "/oidc/start/" if settings.OIDC_ISSUER else None})


class UserViewSet(ApiView, viewsets.ModelViewSet[User]):
    """People who sign in. They are deactivated, never deleted."""

    queryset = User.objects.order_by("username")
    serializer_class = serializers.UserSerializer
    http_method_names = ["get", "post", "patch"]
    readers = writers = ADMINS


class TokenViewSet(
    ApiView,
    mixins.ListModelMixin,
    mixins.CreateModelMixin,
    mixins.DestroyModelMixin,
    viewsets.GenericViewSet[ApiToken],
):
    """Tokens for programs. DELETE revokes one."""

    queryset = ApiToken.objects.all()
    serializer_class = serializers.TokenSerializer
    lookup_field = "prefix"
    readers = writers = ADMINS

    def perform_destroy(self, instance: ApiToken) -> None:
        instance.revoked = True
        instance.save()


class AuditViewSet(ApiView, mixins.ListModelMixin, viewsets.GenericViewSet[AuditEntry]):
    """Every accepted change, newest first."""

    queryset = AuditEntry.objects.all()
    serializer_class = serializers.AuditEntrySerializer
    filterset_fields = ["actor"]
    search_fields = ["path", "actor"]
    readers = ADMINS
