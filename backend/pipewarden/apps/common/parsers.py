"""Request bodies."""

import gzip
import json
import re
import zlib
from collections.abc import Mapping
from contextlib import suppress
from typing import IO, Any

import orjson
from django.conf import settings
from rest_framework.exceptions import ParseError, UnsupportedMediaType
from rest_framework.parsers import BaseParser

from pipewarden.apps.common.errors import TooLarge

_MOST_FEED_PARTS = 1_000_000
# A broken first row, and not the opening of a batch, with a whole object under it.
_ROW_ON_EACH_LINE = re.compile(r"[^\[\n]++\n\{.*\}\r?$", re.M)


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


def _unpacked(stream: IO[Any], parser_context: Mapping[str, Any] | None) -> bytes:
    headers = parser_context["request"].headers if parser_context else {}
    if (packing := headers.get("Content-Encoding", "").strip().lower()) in ("", "identity"):
        return bytes(stream.read())
    if packing not in ("gzip", "x-gzip"):
        raise UnsupportedMediaType(packing, f"The Content-Encoding {packing[:20]!r} is not read. Use gzip.")
    try:
        with gzip.GzipFile(fileobj=stream) as packed:
            body = packed.read(settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise ParseError(f"The body is not valid gzip: {error}.") from error
    if len(body) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
        raise TooLarge(f"Unpacked, the request is over {len(body) // 2**20} MB. Send it in smaller parts.")
    return body


class FeedTextParser(BaseParser):
    """Bytes that are not UTF-8 cost only their own line."""

    media_type = "*/*"  # gateways call their bodies anything

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        text = _unpacked(stream, parser_context).decode("utf-8-sig", "surrogateescape")
        if text.count("\n") + text.count("=") > _MOST_FEED_PARTS:
            raise TooLarge(f"It has over {_MOST_FEED_PARTS:,} lines, labels and fields. Send it in parts.")
        return text


class FeedParser(BaseParser):
    """JSON as gateways write it. A NaN, or text that cannot be stored, then costs only its own row."""

    media_type = "*/*"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        body = _unpacked(stream, parser_context)
        with suppress(orjson.JSONDecodeError):
            return orjson.loads(body)
        # Slower, but reads NaN, byte-order marks, UTF-16, raw tabs and bytes of another code page.
        text = ""
        try:
            return json.loads(
                text := body.decode(json.detect_encoding(body), "surrogateescape"), strict=False
            )
        except (ValueError, RecursionError) as error:
            if getattr(error, "msg", "") != "Extra data" and not _ROW_ON_EACH_LINE.match(text):
                raise ParseError(f"The body is not valid JSON: {error}.") from error
        return [_json_or_text(line) for line in text.split("\n") if line.strip()]  # one object on each line


def _json_or_text(line: str) -> Any:
    try:
        return json.loads(line, strict=False)
    except (ValueError, RecursionError):
        return line
