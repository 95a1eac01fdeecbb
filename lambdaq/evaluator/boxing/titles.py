"""How a call is written on its box: the function's name, and the classical arguments."""

from collections.abc import Sequence
from itertools import islice

from lambdaq.evaluator.boxing.shapes import name_of
from lambdaq.evaluator.vm.code import Code, Form
from lambdaq.evaluator.vm.display import source_text
from lambdaq.evaluator.vm.values import FUNCTIONS, Closure, Data, Qubit, Value, contents
from lambdaq.quantum.operations import Definition, Title

_MAX_ARGUMENT_LENGTH = 20
_ELIDED = "…"


def title_of(code: Code, arguments: Sequence[Value]) -> Title:
    assert code.location
    words = [word for word in map(_word_for, arguments) if word]
    definition = Definition(code.name, code.location) if code.form is Form.DEFINITION else None
    return Title(" ".join([code.name, *words]), code.location, definition)


def _word_for(argument: Value) -> str:
    """Nothing for qubits, which the wires show, nor for what the compiler has added."""
    if isinstance(argument, type) or argument == ():
        return ""
    if name := name_of(argument):
        return _bracketed(name.title.text)
    if isinstance(argument, Closure) and argument.code.form is not Form.LAMBDA:
        return argument.code.name
    parts = list(islice(contents([argument]), 2 * _MAX_ARGUMENT_LENGTH))
    if any(type(part) is Qubit for part in parts):
        return ""
    if len(parts) > _MAX_ARGUMENT_LENGTH or any(isinstance(part, FUNCTIONS) for part in parts):
        return _ELIDED
    if any(type(part) is int and part.bit_length() > 4 * _MAX_ARGUMENT_LENGTH for part in parts):
        return _ELIDED
    text = f"{argument:.3g}" if type(argument) is float else source_text(argument)
    is_compound = isinstance(argument, Data | complex) and " " in text
    return _bracketed(text) if is_compound or text[0] == "-" else _shortened(text)


def _bracketed(text: str) -> str:
    return _shortened(f"({text})" if " " in text or text[0] == "-" else text)


def _shortened(text: str) -> str:
    return text if len(text) <= _MAX_ARGUMENT_LENGTH else _ELIDED
