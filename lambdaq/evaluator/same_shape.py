"""Checks that values which stand for one another differ in nothing but their wires."""

from lambdaq.base.diagnostics import counted
from lambdaq.evaluator.vm.display import source_text
from lambdaq.evaluator.vm.errors import BadSize, FaultError
from lambdaq.evaluator.vm.values import (
    FUNCTIONS,
    Cons,
    Data,
    Qubit,
    Symbolic,
    Value,
    fields_of,
    items_of,
    known,
    same_form,
)

_ADVICE = "only the state of the qubits may differ: sizes and classical parts must be the same"


def require_same_shape(first: Value, second: Value, subject: str) -> None:
    """`subject` names the pair, as in "the branches"."""
    pending = [(first, second)]
    while pending:
        a, b = pending.pop()
        if a is b and isinstance(a, Symbolic):
            continue
        if type(a) is type(b) is Qubit:
            continue
        a, b = known(a), known(b)
        if isinstance(a, FUNCTIONS):
            advice = "apply the function first, or keep it outside"
            raise FaultError(BadSize, f"{subject} hold a function, which has no shape", advice)
        is_list = a is None or type(a) is Cons
        left, right = (items_of(a), items_of(b)) if is_list else (fields_of(a), fields_of(b))
        if is_list and len(left) != len(right):
            sizes = f"lists of {len(left)} and {counted(len(right), 'item')}"
            raise FaultError(BadSize, f"{subject} differ in size: {sizes}", _ADVICE)
        if not same_form(a, b):
            raise FaultError(BadSize, f"{subject} differ: `{_head(a)}` and `{_head(b)}`", _ADVICE)
        pending += zip(reversed(left), reversed(right), strict=True)


def _head(value: Value) -> str:
    return value.name if isinstance(value, Data) else source_text(value)
