"""PDF files from Typst templates."""

import tempfile
from importlib.resources import files
from typing import Any

import orjson


def render(package: str, template: str, content: dict[str, Any]) -> bytes:
    """The content goes in as data, so nothing in it is markup, and the template can read no file."""
    import typst

    source: bytes = files(package).joinpath(template).read_bytes()
    with tempfile.TemporaryDirectory() as empty:
        # Its types want the source and the root to be of one type.
        return typst.compile(source, root=empty, sys_inputs={"content": orjson.dumps(content).decode()})  # type: ignore[type-var]
