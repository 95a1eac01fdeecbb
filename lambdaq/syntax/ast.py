"""The syntax tree. Nodes are compared by identity, and spans are relative to a declaration."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias, assert_never, cast, dataclass_transform, final

from lambdaq.base.source import Span


@dataclass_transform(eq_default=False, field_specifiers=(field,))
class _Record:
    def __init_subclass__(cls) -> None:
        # Without a docstring, `dataclass` spends most of its time composing one.
        cls.__doc__ = cls.__doc__ or cls.__name__
        dataclass(eq=False, repr=False)(cls)


class Node(_Record):
    span: Span
    brackets: Span | None = field(default=None, kw_only=True)

    @property
    def extent(self) -> Span:
        """The span, with any brackets that only group the node."""
        return self.brackets or self.span

    def children(self) -> list["Node"]:
        found: list[Node] = []
        for value in vars(self).values():
            if isinstance(value, Node):
                found.append(value)
            elif isinstance(value, list):
                found += value
        return found


def walk(root: Node) -> Iterator[Node]:
    """The node and all below it, in the order written."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        pending += reversed(node.children())


def walk_outside_sizes(root: Node) -> Iterator[Node]:
    """Like `walk`. A size is written as an expression, but it is not typed or run as one."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        pending += [node.element] if isinstance(node, ListType) else reversed(node.children())


class Hygienic(str):
    """A name that reads as its text, but equals only the same text in the same `space`.

    So what a notation's lowering binds or mentions cannot clash with the user's names.
    """

    space: object

    def __new__(cls, text: str, space: object) -> "Hygienic":
        name = super().__new__(cls, text)
        name.space = space
        return name

    def __reduce__(self) -> tuple[type["Hygienic"], tuple[str, object]]:
        return Hygienic, (str(self), self.space)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Hygienic) and other.space is self.space and super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((super().__hash__(), id(self.space)))


# The space of all that the preludes declare, whatever a file hides or a notation leaves out.
HELPERS = object()


def is_helper(name: str) -> bool:
    return isinstance(name, Hygienic) and name.space is HELPERS


def plain(name: str) -> str:
    """The name as the user would write it."""
    return str.__str__(name)


def qualified(qualifier: str, name: str) -> str:
    """The text of `S.name`, or of the name alone if the qualifier is empty."""
    return f"{qualifier}.{name}" if qualifier else name


def qualifier_of(name: str) -> str:
    """The `S` of `S.name`. It is empty if the name has none."""
    return name.rpartition(".")[0]


def unqualified(name: str) -> str:
    """The `name` of `S.name`, which is how its declaration spells it."""
    return name.rpartition(".")[2] if "." in name else name


class Identifier(Node):
    """A name that is neither an expression nor a local variable's binding."""

    text: str


# Types


class TypeVariable(Node):
    name: str


@final
class NamedType(Node):
    name: Identifier
    arguments: list["TypeExpr"]


class ListType(Node):
    element: "TypeExpr"
    size: "Expr | None" = None


class NamedParameter(Node):
    """`(n : Int)` before an arrow, which lets sizes mention the argument."""

    name: "Name"
    type: "TypeExpr"


class TupleType(Node):
    items: list["TypeExpr"]


class FunctionType(Node):
    """`one_shot` is None where a notation leaves that to inference."""

    parameter: "TypeExpr"
    result: "TypeExpr"
    one_shot: bool | None


TypeExpr: TypeAlias = (
    TypeVariable | NamedType | ListType | TupleType | FunctionType | NamedParameter
)


def size_names(type_: TypeExpr) -> list["Name"]:
    """The size variables in a type, where they are used and where a parameter is given one."""
    return [node for node in walk(type_) if isinstance(node, Name)]


# Patterns


@final
class Binder(Node):
    """Where a local variable is bound. The name `_` binds nothing."""

    name: str


class ConstructorPattern(Node):
    name: Identifier
    arguments: list["Pattern"]


class LiteralPattern(Node):
    literal: "Number | String"


class TuplePattern(Node):
    items: list["Pattern"]


class ListPattern(Node):
    items: list["Pattern"]


class ConsPattern(Node):
    head: "Pattern"
    tail: "Pattern"


class AnnotatedPattern(Node):
    pattern: "Pattern"
    type: TypeExpr


Pattern: TypeAlias = (
    Binder
    | ConstructorPattern
    | LiteralPattern
    | TuplePattern
    | ListPattern
    | ConsPattern
    | AnnotatedPattern
)


def flat_binders(pattern: Pattern) -> list[Binder] | None:
    """Those of a variable, or of a tuple or list of variables, as most patterns are."""
    parts: list[Pattern]
    if type(pattern) is Binder:
        return [pattern]
    if isinstance(pattern, (TuplePattern, ListPattern)):
        parts = pattern.items
    elif isinstance(pattern, ConsPattern):
        parts = [pattern.head, pattern.tail]
    else:
        return None
    found = []
    for part in parts:
        if not isinstance(part, Binder):
            return None
        found.append(part)
    return found


def binders(pattern: Pattern) -> list[Binder]:
    return flat_binders(pattern) or [node for node in walk(pattern) if isinstance(node, Binder)]


def annotated_patterns(pattern: Pattern) -> list[AnnotatedPattern]:
    return [node for node in walk(pattern) if isinstance(node, AnnotatedPattern)]


# Expressions


@final
class Name(Node):
    text: str


@final
class Operator(Node):
    """An operator between operands, or alone in brackets as a function."""

    symbol: str


@final
class Number(Node):
    value: int | float | complex


class String(Node):
    value: str


class Ket(Node):
    """Each state is one of `0 1 + - i -i`. Several make a tuple."""

    states: tuple[str, ...]


class Hole(Node):
    text: str


class Tuple(Node):
    items: list["Expr"]


class List(Node):
    items: list["Expr"]


class Annotated(Node):
    value: "Expr"
    type: TypeExpr


@final
class Call(Node):
    function: "Expr"
    arguments: list["Expr"]


class Binary(Node):
    left: "Expr"
    operator: Operator
    right: "Expr"


class Negate(Node):
    operand: "Expr"


class Lambda(Node):
    """Also the parameters and body of a named function."""

    parameters: list[Pattern]
    body: "Expr"


class Binding(Node):
    pattern: Pattern
    value: "Expr"


class LocalFunction(Node):
    binder: Binder
    function: Lambda


class Let(Node):
    bindings: list[Binding | LocalFunction]
    body: "Expr"


class If(Node):
    condition: "Expr"
    then: "Expr"
    otherwise: "Expr"


class QuantumIf(Node):
    condition: "Expr"
    then: "Expr"
    otherwise: "Expr"


class Arm(Node):
    pattern: Pattern
    body: "Expr"


class Case(Node):
    subject: "Expr"
    arms: list[Arm]


Expr: TypeAlias = (
    Name
    | Operator
    | Number
    | String
    | Ket
    | Hole
    | Tuple
    | List
    | Annotated
    | Call
    | Binary
    | Negate
    | Lambda
    | Let
    | If
    | QuantumIf
    | Case
)


# Declarations


class Import(Node):
    """With no `names`, it brings in all that the file declares, behind its `qualifier` if any."""

    path: list[Identifier]
    names: list[Identifier]
    qualifier: Identifier | None = None


class Variant(Node):
    name: Identifier
    fields: list[TypeExpr]


class Data(Node):
    name: Identifier
    parameters: list[Identifier]
    variants: list[Variant]


class Alias(Node):
    name: Identifier
    parameters: list[Identifier]
    type: TypeExpr


class Signature(Node):
    name: Identifier
    context: TypeExpr | None
    type: TypeExpr


class Definition(Node):
    """`f x = e` has a `Lambda` as its value, whose span starts at `x`."""

    name: Identifier
    value: Expr


Declaration: TypeAlias = Import | Data | Alias | Signature | Definition

# Every kind of node. A walk names each form that it can meet and ends in `assert_never`, so that
# mypy lists the walks which a new form has yet to be added to.
Form: TypeAlias = (
    Expr | Pattern | TypeExpr | Declaration | Binding | LocalFunction | Arm | Variant | Identifier
)


def as_form(node: Node) -> Form:
    """For a walk over the `children` of a node, which may be of any form."""
    return cast(Form, node)


def branches(node: Expr) -> Sequence[Expr | Arm]:
    """The children of which each path takes exactly one. Only types tell the terms of a sum."""
    match node:
        case If() | QuantumIf():
            return node.then, node.otherwise
        case Case():
            return node.arms
        case Name() | Operator() | Number() | String() | Ket() | Hole() | Tuple() | List():
            return ()
        case Annotated() | Call() | Binary() | Negate() | Lambda() | Let():
            return ()
        case _:
            assert_never(node)
