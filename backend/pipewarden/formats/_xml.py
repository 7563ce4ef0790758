"""Parses uploaded XML: in any encoding, without namespaces, and never following an entity."""

import re
from collections.abc import Callable
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from . import _limits
from ._text import decode
from .errors import FormatError
from .wording import quoted

_DECLARATION = re.compile(r"\s*<\?xml[^>]{0,200}>")
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


def parse_xml(
    name: str, content: bytes, encoding: str | None, warnings: list[str], mend: Callable[[str], str] = str
) -> Element:
    declared = found[1].decode() if (found := _DECLARED_ENCODING.search(content[:300])) else None
    text = decode(content, encoding, warnings, declared)
    _limits.check_count(text.count("<"), _limits.XML_TAGS, "XML tags")
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    try:
        root = fromstring(mend(text))
    except DefusedXmlException as error:
        raise FormatError(
            f"{quoted(name)} declares XML entities, which are not allowed; remove them."
        ) from error
    except (ParseError, UnicodeError) as error:
        raise FormatError(
            f"{quoted(name)} is cut short or is not valid XML ({error}); export it again."
        ) from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def xml_text(text: str) -> str:
    """XML cannot hold most control characters, even escaped."""
    return "".join(char if char.isprintable() else " " for char in text)
