"""What checking learns about one definition. The evaluator and the editor features read it."""

from functools import cached_property
from typing import NamedTuple

from lambdaq.base.diagnostics import Problem
from lambdaq.base.source import Span
from lambdaq.checker.resolve.environment import Global
from lambdaq.checker.resolve.names import Names
from lambdaq.checker.types.lattice import Flag
from lambdaq.checker.types.provenance import Mention, Restriction
from lambdaq.checker.types.schemes import Scheme
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import Type
from lambdaq.checker.types.written import WrittenAnnotation
from lambdaq.syntax import ast


class Typed:
    """A definition, with tables by node of all that checking found out."""

    def __init__(self, definition: ast.Definition, names: Names) -> None:
        self.definition = definition
        self.names = names
        # Of every expression and pattern.
        self.types: dict[ast.Node, Type] = {}
        self.local_schemes: dict[ast.Binder, Scheme] = {}
        # What each name that is not local, and each operator, stands for.
        self.globals: dict[ast.Name | ast.Operator | ast.Identifier, Global] = {}
        self.type_targets: dict[ast.Identifier, Symbol] = {}
        self.sized_annotations: dict[ast.TypeExpr, WrittenAnnotation] = {}
        # The types chosen for a scheme's `numbers` at a mention; absent for a recursive one.
        self.numbers: dict[ast.Name | ast.Operator, list[Type]] = {}
        # Arithmetic on qubits, with the operand that is a coefficient if there is one.
        self.superpositions: dict[ast.Binary | ast.Negate, ast.Expr | None] = {}
        # The effect of the right side of each `&&` and `||`.
        self.right_effects: dict[ast.Binary, Flag] = {}
        # Why flags are limited, but for the limits of the definition's own signature.
        self.restrictions: dict[Flag, Restriction | Mention] = {}
        # Unknown names that may be misspelt variables, and so excuse one that is never used.
        self.possible_variables: set[ast.Name] = set()
        # Variables that go unused on some path, where a hole may yet consume them.
        self.left_to_holes: list[ast.Binder] = []
        # For each expression that is sure to fail, the variables that go unused because of it.
        self.left_to_failures: dict[ast.Expr, list[ast.Binder]] = {}

    @cached_property
    def forms(self) -> set[type[ast.Node]]:
        """The classes of the nodes in `types`, which tell a pass that it has nothing to do."""
        return set(map(type, self.types))

    @cached_property
    def parents(self) -> dict[ast.Node, ast.Node]:
        return {child: node for node in ast.walk(self.definition) for child in node.children()}


class Measurement(NamedTuple):
    """Where a definition measures: by mentioning `symbol`, at `span` if that is in its own text."""

    span: Span | None
    symbol: Symbol


class Checked(NamedTuple):
    """`typed` is None for a primitive, and for a definition too broken to have a tree."""

    scheme: Scheme
    typed: Typed | None = None
    problems: tuple[Problem, ...] = ()
    measurement: Measurement | None = None
