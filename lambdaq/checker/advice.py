"""Words a type mismatch, with the conversion or correction that usually mends it."""

from lambdaq.checker.printing import class_names, show_types
from lambdaq.checker.problems import Mismatch
from lambdaq.checker.types import (
    BIT,
    COMPLEX,
    FLOAT,
    INT,
    LIST,
    ORD,
    QUBIT,
    Allowed,
    Con,
    Fun,
    Type,
    Var,
    arrows,
    is_tuple,
    resolved,
)
from lambdaq.diagnostics import counted
from lambdaq.syntax import tree

# By the type found and the type wanted.
_CONVERSIONS: dict[tuple[Type, Type], str] = {
    (QUBIT, BIT): "`measure` reads a qubit. To branch without measuring, use `qif`",
    (BIT, QUBIT): "`new` prepares a qubit from a bit",
    (INT, FLOAT): "convert it with `toFloat`",
    (INT, COMPLEX): "convert it with `toComplex (toFloat …)`",
    (FLOAT, COMPLEX): "convert it with `toComplex`",
    (FLOAT, INT): "convert it with `floor` or `round`",
    (COMPLEX, FLOAT): "take `re`, `im` or `magnitude`",
    (BIT, INT): "`toInt [b]` reads a bit as a number",
    (INT, BIT): "compare it, as in `n != 0`",
}


def mismatch(node: tree.Node, given: Type, wanted: Type) -> Mismatch:
    given, wanted = resolved(given), resolved(wanted)
    given_text, wanted_text = show_types(given, wanted)
    advice = _advice(given, wanted)
    if given_text == wanted_text and not advice:
        advice = "these are different types with the same name"
    return Mismatch(node.span, _phrase(wanted, wanted_text), _phrase(given, given_text), advice)


def _phrase(type_: Type, text: str) -> str:
    if not isinstance(type_, Var) or type_.rigid or not type_.allowed:
        return f"`{text}`"
    if type_.allowed == ORD:
        return "`Int`, `Float` or `String`"
    if COMPLEX not in type_.allowed:
        return "`Int` or `Float`"
    return "a number" if INT in type_.allowed else "`Float` or `Complex`"


def _advice(given: Type, wanted: Type) -> str:
    if advice := _CONVERSIONS.get((given, wanted)):
        return advice
    for rigid, other in ((given, wanted), (wanted, given)):
        if isinstance(rigid, Var) and rigid.rigid:
            if isinstance(other, Var) and other.allowed and not other.rigid:
                needed = class_names(other.allowed)[-1].replace("Literal", "Num")
                return f"add the constraint `{needed} {rigid.rigid}` to the signature"
            return f"the signature promises that `{rigid.rigid}` can be any type"
    if isinstance(given, Var) and given.allowed:
        return _for_number(given.allowed, wanted)
    if isinstance(wanted, Var) and wanted.allowed:
        return _for_non_number(given)
    if isinstance(given, Fun) and (missing := len(arrows(given)) - len(arrows(wanted))) > 0:
        return f"this is a function that still needs {counted(missing, 'argument')}"
    if isinstance(wanted, Fun) and _is_list(given) and _is_list(resolved(wanted.parameter)):
        return "a list has no index, so `qs[0]` calls `qs`. Take it apart: `let [a, b] = qs`"
    if isinstance(wanted, Con) and isinstance(given, Con):
        if _is_list(wanted) and _is_list(given):
            return _advice(resolved(given.arguments[0]), resolved(wanted.arguments[0]))
        if is_tuple(wanted) and wanted.arguments and _is_list(given):
            return "a fixed number of values go in a tuple, in round brackets: `(a, b)`"
        if wanted is QUBIT and is_tuple(given) and given.arguments:
            return "take the tuple apart first, as in `let (a, b) = pair in (measure a, measure b)`"
        if wanted.constructor is LIST and is_tuple(given):
            return "a register is a list, in square brackets: `[a, b]`"
        if given.constructor is LIST and wanted is QUBIT:
            return "`map` applies a gate to every qubit of a list, and `measureAll` measures them"
        if is_tuple(wanted) and is_tuple(given) and len(wanted.arguments) != len(given.arguments):
            return f"tuples are flat: this one has {counted(len(given.arguments), 'item')}"
    return ""


def _is_list(type_: Type) -> bool:
    return isinstance(type_, Con) and type_.constructor is LIST


def _for_number(allowed: Allowed, wanted: Type) -> str:
    if wanted is BIT:
        return "a `Bit` is 0 or 1, and takes no part in arithmetic"
    if wanted is QUBIT:
        return "a qubit is written as a ket, `|0>` or `|1>`, or made with `new`"
    if wanted is INT and INT not in allowed:
        return "`div` divides whole numbers, and `floor` or `round` makes one"
    return ""


def _for_non_number(given: Type) -> str:
    if given is BIT:
        return "`Bit` is not a number: use `xor`, `&&` and `||`, or `toInt [b]`"
    if given is QUBIT:
        return "a superposition is written out in place, since its terms are branches, not values"
    if given is INT:
        return "convert it with `toFloat`, or divide whole numbers with `div`"
    if _is_list(given):
        return "`++` joins lists"
    return ""
