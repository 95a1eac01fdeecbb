"""The names that an analysis can see, each with its shape."""

from collections.abc import Mapping
from itertools import count

from lambdaq.base.source import Span
from lambdaq.base.tuples import new_tuple
from lambdaq.checker.affine.forms import Form, Variable
from lambdaq.checker.resolve.environment import Global
from lambdaq.checker.sizes.analysis import Analysis
from lambdaq.checker.sizes.calls import Match
from lambdaq.checker.sizes.log import Assumption, Demander, Hope, Sighting
from lambdaq.checker.sizes.skeletons import (
    plain_summary,
    shape_of_type,
    shape_of_written,
    summary_of_written,
)
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.shapes import (
    INTEGER,
    NOTHING,
    UNKNOWN,
    Argument,
    Items,
    Number,
    Record,
    Shape,
    Summary,
    overlaid,
)
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import INT, Fun, Type, Var, defaulted, resolved
from lambdaq.checker.types.written import DataType
from lambdaq.syntax import ast


def _own_summary(target: Global) -> Summary:
    """A definition with no sizes to its name still has the summary of its type."""
    if target.data and isinstance(target.data, DataType):
        written = target.data.constructor_type(target.symbol.name)
        if summary := summary_of_written(written, is_written=True):
            return summary
    return target.sizes or plain_summary(target.scheme)


class Scope:
    """The shapes of one definition's variables, and the names by which its sizes are shown."""

    def __init__(self, analysis: Analysis, typed: Typed, group: Mapping[Symbol, Summary]) -> None:
        """`group` has the summaries so far of the definitions that this one recurs with."""
        self.analysis = analysis
        self.typed = typed
        self.group = group
        self.shapes: dict[ast.Binder, Shape] = {}
        self.local_functions: dict[ast.Binder, Summary] = {}
        # The size variables of the definition's signature.
        self.signature: dict[str, Variable] = {}
        # A place keeps its name however often it is analysed.
        self._names: dict[object, str] = {}
        self._lettered: set[Variable] = set()

    def summary_of(self, target: Global) -> Summary:
        return self.group.get(target.symbol) or _own_summary(target)

    def is_whole(self, type_: Type) -> bool:
        """Whether numbers of the type are `Int`s, as it is hoped that a caller will choose."""
        if defaulted(type_) is not INT:
            return False
        if isinstance(type_ := resolved(type_), Var) and type_.generic:
            if not self.analysis.is_hopeful:
                return False
            chooser = self.analysis.frame.chooser_of(type_)
            self.analysis.log.append(Assumption(Hope.INTEGERS, chooser))
        return True

    def at_mention(self, summary: Summary, mention: ast.Name | ast.Operator) -> Summary:
        """What is left of a summary, for the types of number that are chosen here."""
        if summary.assumes_integers and summary.otherwise:
            are_whole = all(map(self.is_whole, self.typed.numbers.get(mention, ())))
            return summary if are_whole else summary.otherwise
        return summary

    def define(self, binder: ast.Binder, shape: Shape) -> None:
        shape = self.shapes[binder] = self.refined(shape, binder)
        if binder.name == "_":
            return
        variable = shape.value.variable if type(shape) is Number else None
        if variable and (not variable.name or variable in self._lettered):
            self._lettered.discard(variable)
            variable.name = self._name_for(binder)
        self.analysis.log.append(new_tuple(Sighting, (binder, shape, self.analysis.path)))

    def give_letter(self, variable: Variable, place: object, *, is_length: bool) -> None:
        """Names a parameter's size, until the user does."""
        if place not in self._names:
            taken = self.names_taken()
            letters = (f"{c}{n or ''}" for n in count() for c in ("nmkl" if is_length else "j"))
            self._names[place] = next(letter for letter in letters if letter not in taken)
        variable.name = self._names[place]
        self._lettered.add(variable)

    def names_taken(self) -> set[str]:
        binders = (binder.name for binder in self.typed.names.uses)
        return {*self._names.values(), *self.signature, *binders}

    def _name_for(self, binder: ast.Binder) -> str:
        """A number that hides another of the same name gets a prime."""
        if binder not in self._names:
            name, taken = ast.plain(binder.name), {*self._names.values(), *self.signature}
            while name in taken:
                name += "'"
            self._names[binder] = name
        return self._names[binder]

    def refined(self, shape: Shape, node: ast.Node) -> Shape:
        """With a variable for each number and length that the node's type shows it to have."""
        if _is_complete(shape) or node not in self.typed.types:
            return shape
        if type(type_ := resolved(self.typed.types[node])) is Fun:
            return shape
        return self.analysis.opened(overlaid(shape, shape_of_type(type_)), node.span)

    def annotated(self, type_: ast.TypeExpr, shape: Shape, at: Span) -> Shape:
        """Makes the annotation's demands. A name that is new to it stands for any size."""
        if not (annotation := self.typed.sized_annotations.get(type_)):
            return shape
        by = Demander(type_, is_own=True)
        known = {v: size for v, name in annotation.names.items() if (size := self._size(name))}
        match = Match(self.analysis, by, at, [v for v in annotation.names if v not in known])
        match.sizes.update(known)
        match.add(pattern := shape_of_written(annotation.type), shape, at)
        match.settle()
        return overlaid(match.result(pattern), shape)

    def _size(self, name: ast.Name) -> Form | None:
        if binder := self.typed.names.locals.get(name):
            return self.analysis.number(Argument(self.shapes.get(binder, UNKNOWN), name.span))
        return self.signature[name.text].form if name.text in self.signature else None


def _is_complete(shape: Shape) -> bool:
    if type(shape) is Items:
        return shape.length is not None and shape.element is not UNKNOWN
    if type(shape) is Record:
        return all(map(_is_complete, shape.parts))
    return not (shape is UNKNOWN or shape is NOTHING or shape is INTEGER)
