"""Applies an entry to Python data.

The entry is checked and linked without its arguments. Its scheme is then instantiated and fitted to
the data, which also chooses the types of its numbers. So no value passes through source text, and
one compiled entry serves for every call.
"""

import cmath
import math
import reprlib
from collections.abc import Callable, Sequence
from functools import partial
from numbers import Complex, Integral, Real
from typing import Any, TypeVar

import numpy as np

from lambdaq.base.diagnostics import counted
from lambdaq.checker.types.lattice import NO_REASON
from lambdaq.checker.types.printing import show_type
from lambdaq.checker.types.schemes import generalise
from lambdaq.checker.types.terms import (
    BIT,
    COMPLEX,
    FLOAT,
    FRACTIONAL,
    INT,
    LIST,
    LITERAL,
    NUM,
    STRING,
    Allowed,
    Con,
    Type,
    Var,
    arrows,
    defaulted,
    is_tuple,
    list_of,
    resolved,
    tuple_of,
)
from lambdaq.checker.types.unification import MismatchError, restrict
from lambdaq.driver.entry import Entry, may_take_qubits
from lambdaq.driver.widths import sizes_after
from lambdaq.evaluator.codegen.compiler import number_type
from lambdaq.evaluator.primitives.classical import MAX_INTEGER_BITS
from lambdaq.evaluator.vm.values import MAX_VALUE_PARTS, Value, list_from
from lambdaq.syntax import ast
from lambdaq.workspace.module import ENTRY, Module
from lambdaq.workspace.reachability import typed_of

MAX_NESTING = 100

# The level of the variables of an instance, which is deeper than any that has been generalised.
_LEVEL = 1
# The types that a value of each of Python's own can have. A whole number is as open as a numeral.
_SERVES_FOR: dict[type, Allowed] = {
    bool: frozenset({BIT}),
    int: LITERAL,
    float: FRACTIONAL,
    complex: frozenset({COMPLEX}),
    str: frozenset({STRING}),
}
_BUILT_IN_FOR: tuple[tuple[type, Callable[[Any], object]], ...] = (
    (np.bool_, bool),
    (Integral, int),
    (Real, float),
    (Complex, complex),
    (str, str.__str__),
)

_NESTS = (list, tuple, np.ndarray)

_Result = TypeVar("_Result")


class _MisfitError(Exception):
    """What is wrong with a part of the arguments. `path` gathers its indices, innermost first."""

    def __init__(self, complaint: str) -> None:
        self.complaint = complaint
        self.path: list[int] = []


def applied(entry: Entry, module: Module, args: object) -> Entry:
    """What is left of the module's entry after these arguments. Raises ValueError for a misfit."""
    if not isinstance(args, list | tuple) and not (isinstance(args, np.ndarray) and args.ndim):
        raise ValueError(f"`args` is a list with an item for each argument, not {_shown(args)}")
    if not len(args):
        return entry
    scheme = module.result(ENTRY.name).meaning.scheme
    instance = scheme.instantiate(_LEVEL, NO_REASON)
    for flag, mask in scheme.limits:
        instance.flags[flag].masks += (mask,)
    chain = arrows(instance.type)
    if len(args) > len(chain):
        raise ValueError(
            f"{_argument(module, len(chain))} is one too many: its type is `{entry.type_text}`, "
            f"so it takes {counted(len(chain), 'argument')}, but `args` has {len(args):,}"
        )
    types = [arrow.parameter for arrow in chain[: len(args)]]
    try:
        _require_bounds(args, types)
        data = _each(_fitted, args, types)
        values = _each(_value, data, types)
    except _MisfitError as misfit:
        path = misfit.path[::-1]
        place = "args" + "".join(f"[{index}]" for index in path)
        raise ValueError(f"{_argument(module, path[0])}: `{place}` {misfit.complaint}") from None
    numbers = [number_type(number) for number in scheme.numbers_in(instance)]
    rest = entry._replace(
        hidden=[*numbers, *entry.hidden[len(numbers) :], *values],
        type=chain[len(args) - 1].result,
        args=data,
        sizes=None,
    )
    if len(args) == len(chain):
        return rest
    left = generalise(rest.type, _LEVEL - 1)
    sizes = sizes_after(entry.type, entry.sizes, values)
    return rest._replace(is_linear=may_take_qubits(left), sizes=sizes)


def _require_bounds(args: Any, types: Sequence[Type]) -> None:
    """A list that is shared counts each time, but is looked at once. So a refusal is quick."""
    sizes: dict[int, int] = {}

    def size(given: Any, depth: int) -> int:
        if id(given) not in sizes:
            if depth > MAX_NESTING:
                raise _MisfitError(f"is nested more than {MAX_NESTING} deep")
            if isinstance(given, np.ndarray):
                count = math.prod(max(length, 1) for length in given.shape)
                items: Any = (
                    given.flat if given.dtype == object and count <= MAX_VALUE_PARTS else ()
                )
            else:
                count, items = len(given), given
            inner = [size(item, depth + 1) for item in items if isinstance(item, _NESTS)]
            sizes[id(given)] = count + sum(inner)
        return sizes[id(given)]

    def require(given: object, _: Type) -> None:
        if isinstance(given, _NESTS) and size(given, 1) > MAX_VALUE_PARTS:
            raise _MisfitError(f"has more than {MAX_VALUE_PARTS:,} parts")

    _each(require, args, types)


def _fitted(given: Any, type_: Type, *, in_array: bool = False) -> Any:
    """A copy of the data in Python's own types. It solves the variables of the type."""
    if type(given) not in _SERVES_FOR:
        if isinstance(given, np.ndarray):
            return _fitted(given.tolist(), type_, in_array=True)
        if isinstance(given, list | tuple):
            return _fitted_items(given, resolved(type_), in_array)
        given = _built_in(given, type_)
    allowed, type_ = _SERVES_FOR[type(given)], resolved(type_)
    if type_ not in allowed and getattr(type_, "allowed", None) != allowed:
        try:
            restrict(type_, allowed)
        except MismatchError:
            raise _not_of_type(given, type_) from None
    return given


def _fitted_items(given: Sequence[object], type_: Type, in_array: bool) -> Any:
    as_tuple = isinstance(given, tuple)
    if as_tuple and len(given) == 1:
        raise _MisfitError(f"is {_shown(given)}, but no tuple has just one item")
    if isinstance(type_, Var) and not type_.allowed:
        type_.link = tuple_of([Var(_LEVEL) for _ in given]) if as_tuple else list_of(Var(_LEVEL))
        type_ = type_.link
    fit = partial(_fitted, in_array=True) if in_array else _fitted
    if not isinstance(type_, Con):
        raise _not_of_type(given, type_)
    if type_.constructor is LIST and not as_tuple:
        return _each(fit, given, [type_.arguments[0]] * len(given))
    # An array has no tuples, so its rows serve.
    if is_tuple(type_) and len(type_.arguments) == len(given) and (as_tuple or in_array):
        return tuple(_each(fit, given, type_.arguments))
    raise _not_of_type(given, type_)


def _built_in(given: object, type_: Type) -> object:
    for kind, convert in _BUILT_IN_FOR:
        if isinstance(given, kind):
            try:
                return convert(given)
            except (OverflowError, TypeError):
                break
    raise _not_of_type(given, type_)


def _value(data: Any, type_: Type) -> Value:
    """Of data that has been fitted. Only now is the type of each number known."""
    type_ = defaulted(type_)
    if type_ is FLOAT or type_ is COMPLEX:
        try:
            number = float(data) if type_ is FLOAT else complex(data)
        except OverflowError:
            raise _MisfitError(f"is too large for a `{show_type(type_)}`") from None
        if not cmath.isfinite(number):
            raise _MisfitError(f"is {data!r}, but a number must be finite")
        return number
    if type_ is BIT:
        if data not in (0, 1):
            raise _not_of_type(data, type_)
        return int(data)
    if type_ is INT and data.bit_length() > MAX_INTEGER_BITS:
        raise _MisfitError(f"has more than {MAX_INTEGER_BITS:,} bits")
    assert isinstance(type_, Con)
    if type(data) is list:
        return list_from(_each(_value, data, [type_.arguments[0]] * len(data)))
    return tuple(_each(_value, data, type_.arguments)) if type(data) is tuple else data


def _each(work: Callable[[Any, Type], _Result], items: Any, types: Sequence[Type]) -> list[_Result]:
    done: list[_Result] = []
    try:
        for item, type_ in zip(items, types, strict=True):
            done.append(work(item, type_))
    except _MisfitError as misfit:
        misfit.path.append(len(done))
        raise
    return done


def _not_of_type(given: object, type_: Type) -> _MisfitError:
    type_ = resolved(type_)
    if isinstance(type_, Var) and type_.allowed in (LITERAL, NUM):
        wanted = "a number"
    elif not isinstance(type_, Var):
        wanted = f"of type `{show_type(type_)}`"
    elif type_.allowed:
        wanted = "of type " + " or ".join(sorted(f"`{show_type(t)}`" for t in type_.allowed))
    else:
        wanted = "a number, a string, a list or a tuple"
    return _MisfitError(f"must be {wanted}, not {_shown(given)}")


def _shown(given: object) -> str:
    try:
        return reprlib.repr(given)
    except ValueError:
        # Python refuses to write very long integers.
        return f"this {type(given).__name__}"


def _argument(module: Module, index: int) -> str:
    """Its position, and the name of its parameter if the entry is a definition or a lambda."""
    typed = typed_of(module, ENTRY)
    function = typed and typed.definition.value
    if typed and isinstance(function, ast.Name) and not typed.globals[function].data:
        typed = typed_of(module, typed.globals[function].symbol)
        function = typed and typed.definition.value
    parameters = function.parameters if isinstance(function, ast.Lambda) else []
    parameter = parameters[index] if index < len(parameters) else None
    if isinstance(parameter, ast.AnnotatedPattern):
        parameter = parameter.pattern
    name = f" (`{ast.plain(parameter.name)}`)" if isinstance(parameter, ast.Binder) else ""
    return f"argument {index + 1}{name} of `{' '.join(module.source.text.split())}`"
