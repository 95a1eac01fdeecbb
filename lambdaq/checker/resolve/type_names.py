"""Looks up the names in a written type, and checks that each has its number of arguments."""

from collections.abc import Callable, Collection
from typing import assert_never

from lambdaq.base.diagnostics import Problem, counted
from lambdaq.base.spelling import closest
from lambdaq.checker.errors.general import BadType, UnknownName, type_too_large
from lambdaq.checker.resolve.environment import Missing, TypeMeaning
from lambdaq.checker.resolve.size_expressions import SizeReader
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import (
    CLASSES,
    INT,
    LIST,
    Allowed,
    TypeTooLargeError,
    tuple_constructor,
)
from lambdaq.checker.types.written import Alias, Applied, Arrow, Variable, Written, WrittenSignature
from lambdaq.syntax import ast

_CONSTRAINTS = ("Classical", *CLASSES)


class TypeReader:
    """Reads the types of one declaration, gathering its problems and what its names refer to."""

    def __init__(
        self,
        look_up: Callable[[str], TypeMeaning | Missing],
        parameters: Collection[str] | None = None,
    ) -> None:
        """`parameters` are the only variables that may appear, if it is given."""
        self._look_up = look_up
        self._parameters = parameters
        self.problems: list[Problem] = []
        self.sizes = SizeReader(self.problems, allows_variables=parameters is None)
        self.targets: dict[ast.Identifier, Symbol] = {}
        self._meanings: list[TypeMeaning | Missing] = []

    def met_the_broken(self) -> bool:
        return bool(self.problems) or any(
            isinstance(m, Missing) or m.broken for m in self._meanings
        )

    def read(self, node: ast.TypeExpr) -> Written:
        if type(node) is ast.NamedType:
            return self._named(node)
        match node:
            case ast.TupleType():
                items = [self.read(item) for item in node.items]
                return Applied(tuple_constructor(len(items)), items)
            case ast.ListType():
                element = self.read(node.element)
                return Applied(LIST, [element], self.sizes.size(node.size) if node.size else None)
            case ast.FunctionType():
                return self._arrow(node)
            case ast.TypeVariable(name=name):
                if self._parameters is None or name in self._parameters:
                    return Variable(name)
                suggestion = closest(name, self._parameters)
                self.problems.append(UnknownName(node.span, name, "type parameter", suggestion))
                return None
            case ast.NamedParameter():
                return self.read(node.type)
            case _:
                assert_never(node)

    def read_signature(self, node: ast.Signature) -> WrittenSignature:
        classical: set[str] = set()
        numbers: dict[str, Allowed] = {}
        if not (context := node.context):
            return WrittenSignature(self.read(node.type), frozenset(), numbers)
        variables = {n.name for n in ast.walk(node.type) if isinstance(n, ast.TypeVariable)}
        items = context.items if isinstance(context, ast.TupleType) else [context]
        for item in items:
            match item:
                case ast.NamedType(name=name) if name.text not in _CONSTRAINTS:
                    suggestion = closest(name.text, _CONSTRAINTS)
                    self.problems.append(
                        UnknownName(name.span, name.text, "constraint", suggestion)
                    )
                    # Whichever was meant, it lets the body copy and drop.
                    classical |= {n.name for n in item.children() if type(n) is ast.TypeVariable}
                case ast.NamedType(arguments=[ast.TypeVariable(name=variable)], name=name):
                    if variable not in variables:
                        self._refuse(item, f"`{variable}` does not appear in the type")
                    classical.add(variable)
                    if allowed := CLASSES.get(name.text):
                        numbers[variable] = allowed & numbers.get(variable, allowed)
                case _:
                    self._refuse(item, "a constraint is a name and a variable, like `Classical a`")
        return WrittenSignature(self.read(node.type), frozenset(classical), numbers)

    def _arrow(self, node: ast.FunctionType) -> Arrow:
        parameter, named = self.read(node.parameter), None
        if isinstance(node.parameter, ast.NamedParameter) and parameter:
            if isinstance(parameter, Applied) and parameter.constructor is INT.constructor:
                named = self.sizes.variable(node.parameter.name)
            else:
                self._refuse(node.parameter, "only an `Int` parameter has a name, for sizes to use")
        chained = isinstance(node.result, ast.FunctionType) and not node.result.brackets
        return Arrow(parameter, self.read(node.result), node.one_shot, chained, named=named)

    def _named(self, node: ast.NamedType) -> Written:
        arguments = [self.read(argument) for argument in node.arguments]
        name = node.name.text
        self._meanings.append(meaning := self._look_up(name))
        if isinstance(meaning, Missing):
            self.problems += meaning.problems(node.name.span, name, "type")
            return None
        self.targets[node.name] = meaning.symbol
        if meaning.arity != len(arguments):
            wanted = counted(meaning.arity, "type argument")
            self._refuse(node, f"`{name}` takes {wanted}, but is given {len(arguments)}")
            return None
        if not isinstance(meaning, Alias):
            return Applied(meaning, arguments)
        try:
            return meaning.expand(arguments)
        except TypeTooLargeError:
            self.problems.append(type_too_large(node.span))
            return None

    def _refuse(self, node: ast.Node, message: str) -> None:
        self.problems.append(BadType(node.span, message))
