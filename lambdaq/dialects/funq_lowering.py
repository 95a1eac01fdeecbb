"""Lowers one funQ definition, given what the signatures say of the names that it mentions."""

from dataclasses import replace

from lambdaq.checker.names import Names
from lambdaq.diagnostics import PastLimit, Problem
from lambdaq.dialects.funq_gates import MAX_FOURIER_QUBITS, is_too_wide
from lambdaq.dialects.funq_syntax import REUSABLE_QUBIT
from lambdaq.dialects.rewriting import after, helped, helper, helper_type, substituted
from lambdaq.dialects.usage import made_linear
from lambdaq.syntax import tree
from lambdaq.syntax.parser import Lowered, Parsed


def is_linear(type_: tree.TypeExpr) -> bool:
    return any(
        part.one_shot if isinstance(part, tree.FunctionType) else _is_named(part, "Qubit")
        for part in _components(type_)
    )


def is_empty(type_: tree.TypeExpr) -> bool:
    """Whether it has a `!QBit` in it, so that no value has the type."""
    return any(_is_named(part, REUSABLE_QUBIT) for part in _components(type_))


def _components(type_: tree.TypeExpr) -> list[tree.TypeExpr]:
    if isinstance(type_, tree.TupleType):
        return [part for item in type_.items for part in _components(item)]
    return [type_]


def _is_named(type_: tree.TypeExpr, name: str) -> bool:
    return isinstance(type_, tree.NamedType) and tree.plain(type_.name.text) == name


def lower(
    parsed: Parsed, signature: Parsed | None, linear: frozenset[str], empty: frozenset[str]
) -> Parsed:
    """`linear` and `empty` have the top-level names whose types are so."""
    definition = parsed.declaration
    if not isinstance(definition, tree.Definition):
        return parsed
    lowering = _Lowering(definition.value, linear, empty)
    if signature and isinstance(signature.declaration, tree.Signature):
        lowering.learn_parameters(definition.value, signature.declaration.type)
    value, implied = made_linear(lowering.lower(definition.value), sharing=False)
    lowered = Lowered(replace(definition, value=value), None, lowering.problems, implied)
    return replace(parsed, lowered=lowered)


class _Lowering:
    def __init__(self, root: tree.Expr, linear: frozenset[str], empty: frozenset[str]) -> None:
        self._locals = Names(root).locals
        self._linear = linear
        self._empty_globals = empty
        self._empty = {
            node.pattern
            for node in tree.walk(root)
            if isinstance(node, tree.AnnotatedPattern) and is_empty(node.type)
        }
        self.problems: list[Problem] = []

    def learn_parameters(self, value: tree.Expr, type_: tree.TypeExpr) -> None:
        for parameter in value.parameters if isinstance(value, tree.Lambda) else ():
            if isinstance(type_, tree.FunctionType):
                self._empty.update([parameter] if is_empty(type_.parameter) else [])
                type_ = type_.result

    def lower(self, root: tree.Expr) -> tree.Expr:
        return substituted(root, lambda node: self._function(node) or self._leaf(node))

    def _function(self, node: tree.Node) -> tree.Expr | None:
        """A function holds the linear definitions that it mentions, so it is not reusable."""
        if not isinstance(node, tree.Lambda):
            return None
        held = {
            name.text: name.span
            for name in tree.walk(node)
            if isinstance(name, tree.Name)
            and name.text in self._linear
            and name not in self._locals
        }
        bindings = [(tree.Binder(at, name), tree.Name(at, name)) for name, at in held.items()]
        return after(bindings, substituted(node, self._leaf))

    def _leaf(self, node: tree.Node) -> tree.Expr | None:
        match node:
            case tree.Number():
                return tree.Annotated(node.span, node, helper_type("Bit", node.span))
            case tree.Name(text=text) if is_too_wide(text):
                what = f"a Fourier transform takes at most {MAX_FOURIER_QUBITS} qubits here"
                self.problems.append(PastLimit(node.span, what))
                return helper("id", node.span)
            case tree.Name(text=text):
                binder = self._locals.get(node)
                if binder in self._empty if binder else text in self._empty_globals:
                    return helped("vacuous", node)
        return None
