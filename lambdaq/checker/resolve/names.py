"""Finds what each name in a definition refers to, as far as its own text can tell."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias, assert_never

from lambdaq.base.diagnostics import Problem
from lambdaq.checker.errors.general import DuplicateName
from lambdaq.syntax import ast

# The local variables in scope, innermost first.
_Scope: TypeAlias = "tuple[ast.Binder, _Scope] | None"


class Names:
    """The local variables of one definition: their uses, scopes and captures."""

    def __init__(self, root: ast.Expr) -> None:
        self.locals: dict[ast.Name, ast.Binder] = {}
        # Those of each whole pattern: a parameter, or the left side of a binding or an arm.
        self.binders: dict[ast.Pattern, list[ast.Binder]] = {}
        self.uses: dict[ast.Binder, list[ast.Name]] = {}
        # Names that are not local, each with its first mention.
        self.free: dict[str, ast.Name] = {}
        # For each function, the outer variables that it mentions, with a mention of each.
        self.captures: dict[ast.Lambda, dict[ast.Binder, ast.Name]] = {}
        self.recursive: set[ast.Binder] = set()
        self.problems: list[Problem] = []
        self._scope: _Scope = None
        self._scopes: dict[ast.Name | ast.Hole, _Scope] = {}
        # Each binder of a name, with how many functions were open when it was bound.
        self._bound: dict[str, list[tuple[ast.Binder, int]]] = {}
        self._functions: list[ast.Lambda] = []
        self._visit(root)

    def visible_at(self, node: ast.Name | ast.Hole) -> dict[str, ast.Binder]:
        """The local variables that could be named in this node's place, innermost first."""
        visible: dict[str, ast.Binder] = {}
        for binder in _binders_in(self._scopes[node]):
            visible.setdefault(binder.name, binder)
        return visible

    def _visit(self, node: ast.Expr | ast.Arm) -> None:
        if type(node) is ast.Name:
            self._mention(node)
            return
        if type(node) is ast.Call:
            self._visit(node.function)
            for argument in node.arguments:
                self._visit(argument)
            return
        outer = self._scope
        match node:
            case ast.Tuple() | ast.List():
                for item in node.items:
                    self._visit(item)
            case ast.Number() | ast.Ket() | ast.String() | ast.Operator():
                pass
            case ast.Hole():
                self._scopes[node] = outer
            case ast.Lambda():
                self.captures[node] = {}
                self._functions.append(node)
                self._bind(node.parameters)
                self._visit(node.body)
                self._functions.pop()
            case ast.Let():
                for binding in node.bindings:
                    self._binding(binding)
                self._visit(node.body)
            case ast.Arm():
                self._bind([node.pattern])
                self._visit(node.body)
            case ast.Binary():
                self._visit(node.left)
                self._visit(node.right)
            case ast.Negate():
                self._visit(node.operand)
            case ast.Annotated():
                self._visit(node.value)
                self._mention_sizes(node.type)
            case (
                ast.If(condition=subject)
                | ast.QuantumIf(condition=subject)
                | ast.Case(subject=subject)
            ):
                for part in (subject, *ast.branches(node)):
                    self._visit(part)
            case _:
                assert_never(node)
        while self._scope is not outer:
            assert self._scope
            binder, self._scope = self._scope
            self._bound[binder.name].pop()

    def _binding(self, binding: ast.Binding | ast.LocalFunction) -> None:
        if isinstance(binding, ast.Binding):
            self._visit(binding.value)
            self._bind([binding.pattern])
            return
        self._bind([binding.binder])
        self._visit(binding.function)
        if self.captures[binding.function].pop(binding.binder, None):
            self.recursive.add(binding.binder)

    def _bind(self, patterns: Iterable[ast.Pattern]) -> None:
        seen: dict[str, ast.Binder] = {}
        for pattern in patterns:
            if not (binders := ast.flat_binders(pattern)):
                binders = ast.binders(pattern)
                for annotated in ast.annotated_patterns(pattern):
                    self._mention_sizes(annotated.type)
            self.binders[pattern] = binders
            for binder in binders:
                self.uses[binder] = []
                if binder.name == "_":
                    continue
                if (first := seen.setdefault(binder.name, binder)) is not binder:
                    self.problems.append(DuplicateName(binder.span, binder.name, first.span))
                self._bound.setdefault(binder.name, []).append((binder, len(self._functions)))
                self._scope = (binder, self._scope)

    def _mention_sizes(self, type_: ast.TypeExpr) -> None:
        """A name in a size is a local variable if there is one, and never a definition."""
        for name in ast.size_names(type_):
            self._scopes[name] = self._scope
            if self._bound.get(name.text):
                self._mention(name)

    def _mention(self, node: ast.Name) -> None:
        self._scopes[node] = self._scope
        if not (candidates := self._bound.get(node.text)):
            self.free.setdefault(node.text, node)
            return
        binder, depth = candidates[-1]
        self.locals[node] = binder
        self.uses[binder].append(node)
        if depth == len(self._functions):
            return
        for function in reversed(self._functions[depth:]):
            if binder in self.captures[function]:
                break
            self.captures[function][binder] = node


def _binders_in(scope: _Scope) -> Iterator[ast.Binder]:
    while scope:
        binder, scope = scope
        yield binder
