"""The form of a type, apart from any notation's way of writing it."""

from itertools import count
from typing import NamedTuple, TypeAlias

from lambdaq.checker.types import Fun, Type, Var, defaulted, is_tuple, parts
from lambdaq.syntax import tree
from lambdaq.syntax.parser import parse_declaration


class Pair(NamedTuple):
    first: "Form"
    second: "Form"


class Function(NamedTuple):
    """`acts` says that it is known to touch qubits."""

    parameter: "Form"
    result: "Form"
    reusable: bool
    acts: bool = False


UNIT = "()"
# A string is UNIT, a variable, or the name that lambdaQ has for a type.
Form: TypeAlias = str | Pair | Function


def form_of(type_: Type) -> tuple[Form, list[str]]:
    """With the names of its variables."""
    variables = [part for part in map(defaulted, parts(type_)) if isinstance(part, Var)]
    taken = {variable.rigid for variable in variables}
    letters = (chr(ord("a") + n % 26) + str(n // 26 or "") for n in count())
    unused = (letter for letter in letters if letter not in taken)
    names = {variable: variable.rigid or next(unused) for variable in dict.fromkeys(variables)}

    def form(part: Type) -> Form:
        part = defaulted(part)
        if isinstance(part, Var):
            return names[part]
        if isinstance(part, Fun):
            reusable, acts = not part.holds.value, bool(part.effect.value)
            return Function(form(part.parameter), form(part.result), reusable, acts)
        if is_tuple(part):
            return _pairs([form(item) for item in part.arguments])
        return part.constructor.name

    return form(type_), list(names.values())


def form_in(text: str) -> Form | None:
    """Of a type as lambdaQ prints it, if the text is one."""
    parsed = parse_declaration(f"it : {text}")
    if parsed.problem or not isinstance(parsed.declaration, tree.Signature):
        return None

    def form(node: tree.TypeExpr, after_qubits: bool = False) -> Form:
        match node:
            case tree.TupleType():
                return _pairs([form(item) for item in node.items])
            case tree.FunctionType():
                parameter = form(node.parameter)
                chained = not node.result.brackets and (after_qubits or has_qubit(parameter))
                reusable = not (node.one_shot or after_qubits)
                return Function(parameter, form(node.result, chained), reusable)
        return parsed.text[node.span.start : node.span.end]

    return form(parsed.declaration.type)


def has_qubit(form: Form) -> bool:
    """Whether it is a qubit, or a nest of pairs with one in it."""
    if isinstance(form, Pair):
        return has_qubit(form.first) or has_qubit(form.second)
    return form == "Qubit"


def _pairs(items: list[Form]) -> Form:
    return Pair(items[0], _pairs(items[1:])) if items[1:] else items[0] if items else UNIT
