"""Bayesian networks as BIF 0.15, the text format of the bnlearn repository and of pgmpy."""

import math
import re
from collections.abc import Iterable
from itertools import product

import numpy as np

from pipewarden.engine.bayesnet import Node

from . import _limits
from ._bayes_tables import NetworkFile, Variable, assemble, numbers_in, shape_of
from ._text import decode
from .errors import FormatError
from .wording import quoted

__all__ = ["NetworkFile", "read_bif", "write_bif"]

_TOKEN = re.compile(
    r'//[^\n]*|/\*.*?(?:\*/|\Z)|"[^"]*"?|[{}()\[\];|]|(?:[^\s{}()\[\];,|"/]|/(?![/*]))+', re.S
)
_MORE_STATES = re.compile(r"[^;/]{0,500}\)")
_PLAIN_WORD = re.compile(r"[\w.+<>=-]+")


def read_bif(name: str, content: bytes) -> NetworkFile:
    _limits.check_size(len(content))
    warnings: list[str] = []
    reader = _Reader(name, decode(content, None, warnings))
    return assemble(reader.read(), reader.variables, warnings)


class _Reader:
    def __init__(self, file: str, text: str) -> None:
        self._file, self._text, self._position = file, text, 0
        self._tokens = (each for each in _TOKEN.finditer(text) if not each[0].startswith(("//", "/*")))
        self.variables: dict[str, Variable] = {}

    def _error(self, fault: str) -> FormatError:
        return FormatError(
            f"{quoted(self._file)}, line {self._text.count(chr(10), 0, self._position) + 1}: {fault}."
        )

    def _next(self) -> str:
        if (token := next(self._tokens, None)) is None:
            raise self._error("the file is cut short")
        self._position = token.start()
        return token[0]

    def _until(self, end: str, skipping: tuple[str, ...] = ()) -> list[str]:
        words = []
        while (token := self._next()) != end:
            if token in ("{", "}", ";"):
                raise self._error(f"{end} is missing before {token}")
            if token not in skipping:
                words.append(token.strip('"'))
        return words

    def _states(self, end: str, count: int | None) -> list[str]:
        """Between commas if that makes the count, for states such as `very high` and `(1_2]`."""
        start, words = self._position + 1, []
        while (token := self._next()) != end or (end == ")" and self._is_inside_row()):
            if token in ("{", "}", ";"):
                raise self._error(f"{end} is missing before {token}")
            words.append(token.strip('"'))
        parts = [" ".join(part.split()).strip('"') for part in self._text[start : self._position].split(",")]
        return parts if len(words) != count == len(parts) else words

    def _is_inside_row(self) -> bool:
        return _MORE_STATES.match(self._text, self._position + 1) is not None

    def read(self) -> str:
        title = ""
        for token in self._tokens:
            self._position = token.start()
            if (block := token[0].lower()) not in ("network", "variable", "probability"):
                raise self._error(
                    f"{quoted(token[0])} is not BIF; network, variable or probability belongs here"
                )
            head = self._until("{", skipping=("(", ")", "|") if block == "probability" else ())
            if block == "network":
                title = " ".join(head)
                while self._next() != "}":
                    self._until(";")
            elif block == "variable":
                self._variable(" ".join(head))
            else:
                self._probability(head)
        return title

    def _variable(self, name: str) -> None:
        if name in self.variables:
            raise self._error(f"the variable {name} is defined twice")
        self.variables[name] = variable = Variable()
        while (word := self._next()) != "}":
            if word != "type":
                variable.note(" ".join(self._until(";")))
                continue
            kind = self._until("{")
            variable.states = self._states(
                "}", next((int(n) for n in kind[2:3] if n.isdecimal() and len(n) < 9), None)
            )
            if kind != ["discrete", "[", str(len(variable.states)), "]"] or self._until(";"):
                raise self._error(f"{name} must be discrete, and list as many states as it declares")

    def _probability(self, names: list[str]) -> None:
        if unknown := [name for name in names or [""] if name not in self.variables]:
            raise self._error(f"the variable {quoted(unknown[0])} is not defined")
        variable = self.variables[names[0]]
        if variable.table is not None:
            raise self._error(f"{names[0]} has two tables")
        variable.parents = names[1:]
        shape = shape_of(names[0], self.variables)
        table, default = np.full(shape, np.nan), np.full(shape[-1], np.nan)
        while (word := self._next()) != "}":
            given = self._states(")", len(variable.parents)) if word == "(" else []
            words = self._until(";")
            if word == "property":
                continue
            values = numbers_in(words, names[0])
            if word not in ("(", "table", "default") or len(values) != math.prod(
                shape[-1:] if word != "table" else shape
            ):
                raise self._error(f"this entry does not fit the states of {names[0]} and its parents")
            if word == "table":  # here the node's own state changes slowest
                table = np.moveaxis(values.reshape(shape[-1], *shape[:-1]), 0, -1)
            elif word == "default":
                default = values
            elif np.isnan(table[row := self._row(variable, given)]).all():
                table[row] = values
            else:
                raise self._error(f"the row {quoted(', '.join(given))} of {names[0]} is given twice")
        variable.table = np.where(np.isnan(table), default, table)

    def _row(self, variable: Variable, states: list[str]) -> tuple[int, ...]:
        try:
            return tuple(
                self.variables[p].states.index(s) for p, s in zip(variable.parents, states, strict=True)
            )
        except ValueError as error:
            raise self._error(f"{quoted(', '.join(states))} is no state of each parent") from error


def _word(text: str) -> str:
    return text if _PLAIN_WORD.fullmatch(text) else '"' + " ".join(text.replace('"', "'").split()) + '"'


def write_bif(name: str, nodes: Iterable[Node]) -> bytes:
    """The format has no place for evidence."""
    by_name = {node.name: node for node in nodes}
    lines = [f"network {_word(name)} {{", "}"]
    for node in by_name.values():
        states = ", ".join(map(_word, node.states))
        lines += [
            f"variable {_word(node.name)} {{",
            f"    type discrete [ {len(node.states)} ] {{ {states} }};",
        ]
        label = re.sub(r"[;{}]", ",", node.label)
        lines += [*([f"    property label = {_word(label)};"] if label else []), "}"]
    for node in by_name.values():
        parents = f" | {', '.join(map(_word, node.parents))}" if node.parents else ""
        lines.append(f"probability ( {_word(node.name)}{parents} ) {{")
        rows = node.table.reshape(-1, len(node.states)).tolist()
        for given, row in zip(
            product(*(by_name[parent].states for parent in node.parents)), rows, strict=True
        ):
            head = f"( {', '.join(map(_word, given))} )" if given else "table"
            lines.append(f"    {head} {', '.join(map(repr, row))};")
        lines.append("}")
    return "\n".join([*lines, ""]).encode()
