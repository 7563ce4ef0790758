"""A structured line of the log for each request."""

import logging
import time
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

log = logging.getLogger("pipewarden.requests")


def middleware(answer: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def logged(request: HttpRequest) -> HttpResponse:
        started, response = time.perf_counter(), answer(request)
        # The query is left out, since it can hold a secret.
        facts = {
            "method": request.method,
            "path": request.path,
            "status": response.status_code,
            "actor": request.META.get("pipewarden.actor", ""),
        }
        log.info("Request", extra=facts | {"seconds": round(time.perf_counter() - started, 4)})
        return response

    return logged
