"""Values as source text, and results as outcomes."""

from decimal import Decimal

from lambdaq.checker.types import BIT, LIST, QUBIT, Con, Type, is_tuple, parts
from lambdaq.evaluator.values import Cons, Data, Qubit, Value, contents, items_of

_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t", "\r": "\\r"})


def is_only_bits(type_: Type) -> bool:
    """Whether the type is a nest of tuples and lists of bits, once its qubits are measured."""
    return all(
        isinstance(part, Con)
        and (part in (BIT, QUBIT) or part.constructor is LIST or is_tuple(part))
        for part in parts(type_)
    )


def outcome_text(value: Value, only_bits: bool) -> str:
    bits = only_bits and "".join(["01"[part] for part in contents([value]) if type(part) is int])
    return bits or source_text(value)


def source_text(value: Value) -> str:
    match value:
        case int():
            # `str` refuses very long integers.
            return str(Decimal(value))
        case float():
            return repr(value)
        case complex() if not value.real:
            return f"{value.imag + 0.0!r}i"
        case complex():
            sign = "-" if value.imag < 0 else "+"
            return f"{value.real + 0.0!r} {sign} {abs(value.imag)!r}i"
        case str():
            return f'"{value.translate(_ESCAPES)}"'
        case tuple():
            return f"({', '.join([source_text(item) for item in value])})"
        case None | Cons():
            return f"[{', '.join([source_text(item) for item in items_of(value)])}]"
        case Data():
            return " ".join([value.name, *[_argument_text(field) for field in value.fields]])
    return "<qubit>" if isinstance(value, Qubit) else "<function>"


def _argument_text(value: Value) -> str:
    text = source_text(value)
    compound = isinstance(value, complex) or (isinstance(value, Data) and value.fields)
    return f"({text})" if compound or text.startswith("-") else text
