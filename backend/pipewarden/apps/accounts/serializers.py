from datetime import datetime
from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.utils import timezone
from rest_framework import serializers

from pipewarden.apps.accounts.models import ApiToken, AuditEntry, Role, UnitSystem, User
from pipewarden.apps.common.serializers import StrictSerializer, refuse_unknown_keys


def _new_password_field() -> serializers.CharField:
    return serializers.CharField(
        write_only=True, required=False, trim_whitespace=False, max_length=256, validators=[validate_password]
    )


class SignInSerializer(serializers.Serializer[Any]):
    username = serializers.CharField(max_length=150)
    password = serializers.CharField(trim_whitespace=False, max_length=256)


class SignInMethodsSerializer(serializers.Serializer[Any]):
    single_sign_on_url = serializers.CharField(allow_null=True)


class SessionSerializer(serializers.Serializer[Any]):
    username = serializers.CharField()
    role = serializers.ChoiceField(Role.choices)
    unit_system = serializers.ChoiceField(UnitSystem.choices)
    basemap_tile_url = serializers.CharField(allow_null=True)
    version = serializers.CharField()


class OwnAccountSerializer(StrictSerializer):
    unit_system = serializers.ChoiceField(UnitSystem.choices, required=False)
    current_password = serializers.CharField(required=False, trim_whitespace=False, max_length=256)
    new_password = _new_password_field()


class UserSerializer(serializers.ModelSerializer[User]):
    password = _new_password_field()

    class Meta:
        model = User
        fields = ["id", "username", "role", "is_active", "last_login", "password"]
        read_only_fields = ["last_login"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        refuse_unknown_keys(self, self.initial_data)
        if self.instance is None and "password" not in attrs:
            raise serializers.ValidationError({"password": "A new user needs a password."})
        loses_access = attrs.get("role", Role.ADMIN) != Role.ADMIN or attrs.get("is_active") is False
        admins = User.objects.filter(role=Role.ADMIN, is_active=True)
        if loses_access and list(admins.select_for_update()) == [self.instance]:
            raise serializers.ValidationError("This is the only admin. Make another admin first.")
        return attrs

    def save(self, **kwargs: Any) -> User:
        password = self.validated_data.pop("password", None)
        user = super().save(**kwargs)
        if password:
            user.set_password(password)
            user.save(update_fields=["password"])
        return user


class TokenSerializer(serializers.ModelSerializer[ApiToken]):
    name = serializers.CharField(max_length=50)
    key = serializers.SerializerMethodField(help_text="The secret. Only the answer that creates it has it.")

    class Meta:
        model = ApiToken
        fields = ["prefix", "name", "role", "created", "expiry_date", "revoked", "key"]
        read_only_fields = ["revoked"]

    _new_key: str | None = None

    def validate_expiry_date(self, time: datetime | None) -> datetime | None:
        if time and time <= timezone.now():
            raise serializers.ValidationError("This time has passed, so the token would never work.")
        return time

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        refuse_unknown_keys(self, self.initial_data)  # or a misspelt expiry makes a token that never expires
        return attrs

    def get_key(self, token: ApiToken) -> str | None:
        return self._new_key

    def create(self, validated_data: dict[str, Any]) -> ApiToken:
        token = ApiToken(**validated_data)
        self._new_key = ApiToken.objects.assign_key(token)
        token.save()
        return token


class AuditEntrySerializer(serializers.ModelSerializer[AuditEntry]):
    class Meta:
        model = AuditEntry
        fields = ["id", "time", "actor", "method", "path", "object_id", "changes"]
