"""Request bodies."""

import json
from collections.abc import Mapping
from contextlib import suppress
from typing import IO, Any

import orjson
from rest_framework.exceptions import ParseError
from rest_framework.parsers import BaseParser


class JsonParser(BaseParser):
    """Strict JSON. Unlike the standard parser it refuses 1e999, lone surrogates and runaway nesting."""

    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        body = stream.read().removeprefix(b"\xef\xbb\xbf")
        if b"\\u0000" in body:
            raise ParseError("The body holds a NUL character, which cannot be stored.")
        try:
            return orjson.loads(body)
        except orjson.JSONDecodeError as error:
            raise ParseError(f"The body is not valid JSON: {error}.") from error


class FeedParser(BaseParser):
    """JSON as gateways write it. A NaN, or text that cannot be stored, then costs only its own row."""

    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        body = stream.read()
        with suppress(orjson.JSONDecodeError):
            return orjson.loads(body)
        try:
            # Slower, but reads NaN, byte-order marks, UTF-16, raw tabs and bytes of another code page.
            return json.loads(body.decode(json.detect_encoding(body), "surrogateescape"), strict=False)
        except (ValueError, RecursionError) as error:
            raise ParseError(f"The body is not valid JSON: {error}.") from error
