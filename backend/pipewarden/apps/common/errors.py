"""The API's one error shape: {"error": {"code", "message", "fields"?}}."""

import logging
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import RequestDataTooBig, TooManyFilesSent
from django.db import DataError, IntegrityError, InterfaceError, OperationalError
from psycopg.errors import ReadOnlySqlTransaction, UniqueViolation
from rest_framework import exceptions
from rest_framework.response import Response

from pipewarden.engine.errors import InputError
from pipewarden.formats.errors import FormatError

log = logging.getLogger(__name__)


class Conflict(exceptions.APIException):
    status_code = 409
    default_code = "conflict"


class TooLarge(exceptions.APIException):
    status_code = 413
    default_code = "too_large"


class Unavailable(exceptions.APIException):
    status_code = 503
    default_code = "unavailable"
    default_detail = "The database cannot be reached or is busy. Try again."
    wait = 5  # becomes Retry-After


def error_body(code: str, message: str, fields: dict[str, list[str]] | None = None) -> dict[str, Any]:
    return {"error": {"code": code, "message": message, **({"fields": fields} if fields else {})}}


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    # rest_framework.views loads the authentication classes, which need the models.
    from rest_framework.views import exception_handler

    if isinstance(error, FormatError | InputError | RequestDataTooBig | TooManyFilesSent):
        error = exceptions.ValidationError(str(error))
    elif isinstance(error, DataError) and "NUL (0x00)" in str(error):
        # Bodies and filters are checked for it, but a path or a header may reach a query as it is.
        error = exceptions.ValidationError("The request holds a NUL character, which cannot be stored.")
    elif isinstance(error, IntegrityError) and isinstance(error.__cause__, UniqueViolation):
        # Two requests at once, as from a double click, both pass the check that the name is free.
        log.warning("Conflicting changes: %s", error)
        error = Conflict("Another request has just taken this name. Reload, and try again.")
    elif isinstance(error, OperationalError | InterfaceError) or isinstance(
        error.__cause__, ReadOnlySqlTransaction
    ):
        log.error("Database unavailable: %s", error)
        error = Unavailable()
    response = exception_handler(error, context)
    if response is None:
        return None
    if isinstance(error, exceptions.ValidationError):
        problems = list(_flatten(error.detail, ""))
        fields: dict[str, list[str]] = {}
        for field, text in problems:
            if field:
                fields.setdefault(field, []).append(text)
        message = " ".join(f"{field}: {text}" if field else text for field, text in problems)
        response.data = error_body("invalid", message, fields)
    else:
        detail = response.data["detail"]
        response.data = error_body(detail.code, str(detail))
    return response


def _flatten(detail: Any, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(detail, dict):
        for key, value in detail.items():
            yield from _flatten(value, path if key == "non_field_errors" else f"{path}.{key}".lstrip("."))
    elif isinstance(detail, list):
        for index, value in enumerate(detail):
            yield from _flatten(value, path if isinstance(value, str) else f"{path}.{index}".lstrip("."))
    else:
        yield path, str(detail)
