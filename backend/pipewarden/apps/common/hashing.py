"""Fingerprints of inputs, to tell whether a stored result still holds."""

import hashlib

import orjson


def fingerprint(value: object) -> str:
    text = orjson.dumps(value, default=list, option=orjson.OPT_SORT_KEYS | orjson.OPT_SERIALIZE_NUMPY)
    return hashlib.sha256(text).hexdigest()
