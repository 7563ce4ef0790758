"""Formulas, such as `lognormal(2e-5, 3) * 1.7`, as text and as trees. Text is parsed, never run."""

import ast
import keyword
import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from pipewarden.engine.errors import InputError
from pipewarden.engine.hcl._functions import FUNCTIONS

Formula = str | float
"""A number, or text in the notation of docs/system-reliability.md."""

LONGEST_FORMULA = 20_000
DEEPEST_FORMULA = 60


class Call(NamedTuple):
    function: str
    arguments: tuple["Expression", ...]


class Reference(NamedTuple):
    name: str


class Time(NamedTuple):
    unit: str


Expression = float | Call | Reference | Time
HOURS, YEARS = Time("hours"), Time("years")

_OPERATORS = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "div", ast.Pow: "pow"}
_SIGNS = {"add": " + ", "sub": " - ", "mul": " * ", "div": " / ", "pow": " ** "}


def call(function: str, *arguments: Expression) -> Call:
    return Call(function, arguments)


@lru_cache(maxsize=4_096)
def parse(formula: Formula) -> Expression:
    if not isinstance(formula, str):
        return _number(formula)
    if len(formula) > LONGEST_FORMULA:
        raise InputError(f"a formula may have at most {LONGEST_FORMULA:,} characters")
    try:
        tree = ast.parse(" ".join(formula.split()), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise InputError(f"{formula!r} is not a number or a formula") from error
    return _converted(tree, 0)


def _number(value: float) -> float:
    if not abs(value) <= 1e300:
        raise InputError("a number is infinite, or too large")
    return float(value)


def _converted(node: ast.expr, depth: int) -> Expression:
    if depth > DEEPEST_FORMULA:
        raise InputError(f"a formula may nest at most {DEEPEST_FORMULA} deep")
    match node:
        case ast.Constant(value=int() | float() as value):
            return _number(value)
        case ast.Name(id="hours" | "years" as unit):
            return Time(unit)
        case ast.Name(id=name) | ast.Call(ast.Name(id="parameter"), [ast.Constant(value=str(name))], []):
            return Reference(name)
        case ast.UnaryOp(ast.USub(), operand):
            inner = _converted(operand, depth + 1)
            return -inner if isinstance(inner, float) else call("neg", inner)
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            return call(_OPERATORS[type(operator)], *(_converted(side, depth + 1) for side in (left, right)))
        case ast.Call(ast.Name(id=name), arguments, []):
            if name not in FUNCTIONS:
                raise InputError(f"there is no function {name}")
            if len(arguments) not in (counts := FUNCTIONS[name].counts):
                wanted = "1 or more" if isinstance(counts, range) else " or ".join(map(str, counts))
                raise InputError(f"{name} takes {wanted} arguments, not {len(arguments)}")
            return call(name, *(_converted(each, depth + 1) for each in arguments))
        case ast.Tuple():
            raise InputError("write decimals with a point, not a comma")
        case ast.BinOp(op=ast.BitXor()):
            raise InputError("write a power with **, not ^")
    is_short = len(list(islice(ast.walk(node), DEEPEST_FORMULA))) < DEEPEST_FORMULA
    raise InputError(
        f"{repr(ast.unparse(node)) if is_short else 'some of this text'} cannot be part of a formula"
    )


def text_of(expression: Expression, *, nested: bool = False) -> str:
    match expression:
        case Time(unit):
            return unit
        case Reference(name):
            is_plain = name.isascii() and name.isidentifier() and not keyword.iskeyword(name)
            return name if is_plain and name not in ("hours", "years") else f"parameter({name!r})"
        case Call(function, (left, right)) if function in _SIGNS:
            text = text_of(left, nested=True) + _SIGNS[function] + text_of(right, nested=True)
            return f"({text})" if nested else text
        case Call(function, arguments):
            return f"{function}({', '.join(map(text_of, arguments))})"
    text = repr(expression).removesuffix(".0")
    return f"({text})" if nested and math.copysign(1, expression) < 0 else text


def parts_of(expression: Expression) -> Iterator[Expression]:
    yield expression
    if isinstance(expression, Call):
        for argument in expression.arguments:
            yield from parts_of(argument)


def references_in(expression: Expression) -> list[str]:
    return [part.name for part in parts_of(expression) if isinstance(part, Reference)]
