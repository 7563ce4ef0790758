"""Finds the definitions in Open-PSA files, and what a name means where it is used."""

from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from .. import _limits
from ..errors import FormatError
from ..wording import quoted

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_EVENTS = ("define-gate", "define-basic-event", "define-house-event")
LONGEST_NAME = 200


@dataclass(frozen=True)
class Definition:
    name: str  # a private one's is its whole path
    element: Element
    path: str  # of the containers around it, each followed by a dot

    @property
    def label(self) -> str:
        return " ".join(self.element.findtext("label", "").split())

    def error(self, fault: str) -> FormatError:
        return FormatError(
            f"The {self.element.tag.removeprefix('define-').replace('-', ' ')} {self.name} {fault}."
        )


class Scope:
    def __init__(self, what: str, prefix: str) -> None:
        self._what, self._prefix = what, prefix
        self.definitions: dict[str, Definition] = {}
        self._by_path: dict[str, str] = {}

    def define(self, element: Element, path: str, is_private: bool, name: str = "") -> Definition:
        own = name or name_of(element)
        definition = Definition(self._prefix + (path + own if is_private else own), element, path)
        if definition.name in self.definitions or path + own in self._by_path:
            raise FormatError(f"The {self._what} {definition.name} is defined twice.")
        self.definitions[definition.name] = definition
        self._by_path[path + own] = definition.name
        return definition

    def resolve(self, reference: Element, user: Definition) -> str:
        """Its own container comes first, then a whole path, then the public names."""
        name = name_of(reference)
        found = self._by_path.get(user.path + name) or self._by_path.get(name, self._prefix + name)
        if found not in self.definitions:
            raise user.error(f"uses the {self._what} {name}, which is not defined")
        return found


def name_of(element: Element) -> str:
    if not 0 < len(name := element.get("name", "").strip()) <= LONGEST_NAME:
        raise FormatError(f"A <{element.tag}> has no name, or one of more than {LONGEST_NAME} characters.")
    return name


def contents(element: Element) -> list[Element]:
    return [child for child in element if child.tag not in ("label", "attributes")]


class Definitions:
    def __init__(self, prefix: str) -> None:
        self.events, self.parameters, self.groups = (
            Scope(what, prefix) for what in ("event", "parameter", "CCF group")
        )
        self.members: dict[str, list[str]] = {}

    def collect(self, root: Element) -> None:
        for element, path, is_private in _walk(root, "", False, 0):
            if element.tag in _EVENTS:
                self.events.define(element, path, is_private)
            elif element.tag == "define-parameter":
                self.parameters.define(element, path, is_private)
            elif element.tag == "define-CCF-group":
                self.members[self.groups.define(element, path, is_private).name] = [
                    self.events.define(element, path, is_private, name_of(member)).name
                    for member in element.iterfind("members/*")
                ]
            else:
                named = f" {quoted(element.get('name'))}" if element.get("name") else ""
                raise FormatError(f"<{element.tag[:60]}>{named} is not supported.")


def _walk(container: Element, path: str, is_private: bool, depth: int) -> Iterator[tuple[Element, str, bool]]:
    _limits.check_count(depth, _limits.NESTING, "levels of nested components")
    for element in contents(container):
        private = element.get("role", "private" if is_private else "public").strip() == "private"
        if element.tag in _CONTAINERS:
            inner = path if element.tag == "model-data" else f"{path}{name_of(element)}."
            yield from _walk(element, inner, private, depth + 1)
        else:
            yield element, path, private
