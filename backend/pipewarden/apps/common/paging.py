"""Paging of every list."""

from rest_framework.pagination import LimitOffsetPagination
from rest_framework.request import Request

_MAX_OFFSET = 2**31


class Paging(LimitOffsetPagination):
    default_limit = 100
    max_limit = 1000

    def get_offset(self, request: Request) -> int:
        return min(super().get_offset(request), _MAX_OFFSET)

    def read_window(self, request: Request) -> tuple[int, int]:
        """The limit and offset, for a view that pages in SQL of its own and then sets `count`."""
        self.request = request
        self.limit, self.offset = self.get_limit(request) or self.default_limit, self.get_offset(request)
        return self.limit, self.offset
