"""Caching that an unreachable Redis only slows down."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar, cast

from django.core.cache import cache
from redis import RedisError

T = TypeVar("T")


def cached(key: str, compute: Callable[[], T], *, seconds: int) -> T:
    with suppress(RedisError):
        if (found := cache.get(key)) is not None:
            return cast(T, found)
    value = compute()
    with suppress(RedisError):
        cache.set(key, value, seconds)
    return value
