"""Read a formula such as 1 - exp(-(t/s)**k) into a tree of operations, and evaluate that tree.

The text is never run as code. Only arithmetic and the listed functions can enter the tree.
"""

import ast
import inspect
import math
import operator
import re
import unicodedata
import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from stressrel.distributions.formula.functions import FIXED_VALUES, FUNCTIONS
from stressrel.distributions.formula.numbers import LogNumber
from stressrel.errors import InputError, suggest

MAX_LENGTH, MAX_DEPTH = 1000, 40

CONSTANTS = {"pi": math.pi, "e": math.e}  # unless a parameter has the name
LAMBDA = "λ_"  # stands in for lambda, which Python keeps for itself
AS_PRINTED = str.maketrans({"−": "-", "–": "-", "·": "*", "×": "*"})
POWERS = str.maketrans({"^": "**", "²": "**2", "³": "**3"})
SIGNS: dict[type, str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
OPERATIONS: dict[str, Callable[..., LogNumber]] = FUNCTIONS | {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": operator.pow,
    "negative": operator.neg,
}


@dataclass(frozen=True)
class Operation:
    name: str
    arguments: tuple["Formula", ...]


Formula = Operation | str | float  # an operation, a variable or a number


def parse(text: str, variables: Collection[str]) -> Formula:
    """The tree of a formula in these variables. Anything but arithmetic raises `InputError`."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"a formula is limited to {MAX_LENGTH:,} characters")
    if "#" in text:  # Python would pass over all that follows
        raise _not_allowed("#")
    text = " ".join(text.split()).translate(AS_PRINTED)
    _check_superscripts(text, variables)
    source = text.translate(POWERS).replace("lambda", LAMBDA)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(
            "cannot be read; check its brackets, and write * in each product"
        ) from None
    return _convert(tree, _spellings(variables), 0)


def _check_superscripts(text: str, variables: Collection[str]) -> None:
    """Only a lone ² or ³ is read as a power.

    Anything more would change its meaning: t²³ would become t**2**3, which is t**8, and Python
    would take aᵇ for the name ab.
    """
    remedy = "write the power with ** and brackets, like t**(2*a)"
    if run := re.search(r"[²³] ?(\*\*|[\w.^])+", text):
        raise InputError(f"only a lone ² or ³ is read as a power, not {run[0]!r}; {remedy}")
    for word in re.findall(r"[^\s+*/^(),²³-]+", text):
        raised = any(
            unicodedata.decomposition(character).startswith("<super>") for character in word
        )
        if raised and word not in variables:
            raise InputError(f"only a lone ² or ³ is read as a power, not {word!r}; {remedy}")


def _spellings(variables: Collection[str]) -> dict[str, str]:
    """Map each name as Python reads it to the name as it was given.

    For example, Python reads the micro sign as a Greek mu.
    """
    spellings: dict[str, str] = {}
    for name in variables:
        if (other := spellings.setdefault(unicodedata.normalize("NFKC", name), name)) != name:
            raise InputError(f"{other!r} and {name!r} are read as the same name; rename one")
    return spellings


def _convert(node: ast.expr, variables: Mapping[str, str], depth: int) -> Formula:
    def call(name: str, *arguments: ast.expr) -> Operation:
        return Operation(
            name, tuple(_convert(argument, variables, depth + 1) for argument in arguments)
        )

    if depth > MAX_DEPTH:
        raise InputError(f"a formula is limited to {MAX_DEPTH} levels of operations")
    match node:
        case ast.Constant(int() | float() as value) if not isinstance(value, bool):
            if not abs(value) < 1e308:
                raise InputError("holds a number that is too large")
            return float(value)
        case ast.Name(spelt):
            if (name := _with_lambda(spelt)) in variables:
                return variables[name]
            if name not in CONSTANTS:
                raise InputError(f"{name!r} is no parameter; {suggest(name, variables)}")
            return CONSTANTS[name]
        case ast.UnaryOp(ast.USub(), operand):
            return call("negative", operand)
        case ast.UnaryOp(ast.UAdd(), operand):
            return _convert(operand, variables, depth + 1)
        case ast.BinOp(left, sign, right) if type(sign) in SIGNS:
            return call(SIGNS[type(sign)], left, right)
        case ast.Call(ast.Name(spelt), arguments, []):
            if (name := _with_lambda(spelt)) not in FUNCTIONS:
                raise InputError(f"{name!r} is no function; {suggest(name, FUNCTIONS)}")
            return _checked(call(name, *arguments))
    raise _not_allowed(_with_lambda(ast.unparse(node))[:60])


def _with_lambda(source: str) -> str:
    """Put back the word for which `LAMBDA` stands in."""
    return source.replace(LAMBDA, "lambda")


def _checked(call: Operation) -> Operation:
    name = call.name
    if len(call.arguments) != (wanted := len(inspect.signature(FUNCTIONS[name]).parameters)):
        raise InputError(f"{name} takes {wanted} value{'s' if wanted > 1 else ''}")
    if any(
        "t" in variables_of(argument) for argument in call.arguments[: FIXED_VALUES.get(name, 0)]
    ):
        raise InputError("t may not stand in gamma(), and only last in gammainc() and betainc()")
    return call


def _not_allowed(text: str) -> InputError:
    return InputError(f"{text!r} is not allowed; use numbers, names, + - * / ** and functions")


def evaluate(formula: Formula, variables: Mapping[str, LogNumber]) -> LogNumber:
    if isinstance(formula, Operation):
        arguments = (evaluate(argument, variables) for argument in formula.arguments)
        return OPERATIONS[formula.name](*arguments)
    return variables[formula] if isinstance(formula, str) else LogNumber.of(formula)


def variables_of(formula: Formula) -> set[str]:
    if isinstance(formula, Operation):
        return {name for argument in formula.arguments for name in variables_of(argument)}
    return {formula} if isinstance(formula, str) else set()
