"""The sizes at a hole as samples, by which a term of the wrong length is known without a check."""

from collections.abc import Iterator, Mapping

from lambdaq.checker.affine.forms import Form, Variable
from lambdaq.checker.types import shapes
from lambdaq.checker.types.terms import INT, QUBIT
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.term_search import costs, samples
from lambdaq.ide.actions.term_search.pieces import Piece, is_base
from lambdaq.ide.actions.term_search.samples import Samples
from lambdaq.ide.actions.terms import Tightness
from lambdaq.ide.type_patterns import shape_of
from lambdaq.syntax import ast


class Lengths:
    """What the checker knows of lengths and numbers at one hole."""

    def __init__(self, context: ActionContext, hole: ast.Hole) -> None:
        self._findings = context.module.result(context.symbol.name).sizes
        self._hole = hole
        self._values: dict[Variable, Samples] = {}
        around = context.typed.names.visible_at(hole).values()
        forms = (form for binder in around for form in shapes.forms_in(self._shape(binder)))
        known = {variable for form in forms for variable in form.terms}
        # Where nothing is asked of a length, it is a variable of the hole's own.
        self._wanted = [
            form
            for form in shapes.forms_in(self._shape(hole))
            if all(variable.name or variable in known for variable in form.terms)
        ]

    @property
    def are_wanted(self) -> bool:
        """Whether there is a size anywhere in the hole's type."""
        return bool(self._wanted)

    def of(self, node: ast.Binder | ast.Hole) -> Samples | None:
        """For a list, a number, or a tuple with lists in it."""
        shape = self._shape(node)
        parts = shape.parts if isinstance(shape, shapes.Record) else (shape,)
        forms = [part.length for part in parts if isinstance(part, shapes.Items)]
        forms += [shape.value] if isinstance(shape, shapes.Number) else []
        if node is self._hole and any(form not in self._wanted for form in forms):
            return None
        return samples.of_tuple([self._sampled(form) if form else None for form in forms])

    def as_terms(self, pieces: Mapping[ast.Binder, Piece]) -> Iterator[Piece]:
        """Each size that is wanted, such as `n + 1`, if the variables in scope can say it."""
        numbers = {
            shape.value.variable: piece
            for binder, piece in pieces.items()
            if is_base(piece.shape, INT) and isinstance(shape := self._shape(binder), shapes.Number)
        }
        # The qubits that are at hand may go in the list too.
        at_hand = sum(is_base(piece.shape, QUBIT) for piece in pieces.values())
        for form in dict.fromkeys(form - less for form in self._wanted for less in (0, at_hand)):
            is_new = not form.variable if form.terms else form.constant > 0
            if is_new and all(variable in numbers for variable in form.terms):
                yield Piece(
                    form.text(lambda variable: numbers[variable].text),
                    shape_of(INT, {}),
                    costs.USUAL,
                    Tightness.OPERATION if form.terms else Tightness.ATOM,
                    mark=sum(numbers[variable].mark for variable in form.terms),
                    samples=self._sampled(form),
                )

    def _shape(self, node: ast.Binder | ast.Hole) -> shapes.Shape:
        return self._findings.shape_at(node, self._hole) if self._findings else shapes.UNKNOWN

    def _sampled(self, form: Form) -> Samples:
        total = samples.constant(form.constant)
        for variable, factor in form.terms.items():
            values = self._values.setdefault(variable, samples.arbitrary(f"#{len(self._values)}"))
            total = tuple(
                [sum_ + factor * value for sum_, value in zip(total, values, strict=True)]
            )
        return total
