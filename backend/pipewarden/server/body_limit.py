"""Refuses an oversized request before Django spools it to disk."""

from typing import Any

import orjson
from django.conf import settings

from pipewarden.apps.common.asgi import Application, Message, Receive, Send
from pipewarden.apps.common.errors import error_body


def limit_body(application: Application) -> Application:
    async def limited(scope: dict[str, Any], receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await application(scope, receive, send)
        is_upload = scope["path"] == "/api/v1/imports/"
        limit_bytes = settings.MAX_UPLOAD_BYTES if is_upload else settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        declared = dict(scope["headers"]).get(b"content-length", b"")
        if declared.isdigit() and int(declared) > limit_bytes:
            return await _refuse(send, limit_bytes)
        received_bytes = 0

        async def counted_receive() -> Message:
            nonlocal received_bytes
            message = await receive()
            received_bytes += len(message.get("body", b""))
            if received_bytes > limit_bytes:
                await _refuse(send, limit_bytes)
                return {"type": "http.disconnect"}
            return message

        await application(scope, counted_receive, send)

    return limited


async def _refuse(send: Send, limit_bytes: int) -> None:
    message = f"The request is larger than {limit_bytes // 2**20} MB. Send it in smaller parts."
    headers = [(b"content-type", b"application/json")]
    await send({"type": "http.response.start", "status": 413, "headers": headers})
    await send({"type": "http.response.body", "body": orjson.dumps(error_body("too_large", message))})
