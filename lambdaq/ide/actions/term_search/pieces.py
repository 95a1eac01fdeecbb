"""What terms are built from, and what is known of a term once it is built."""

from typing import NamedTuple

from lambdaq.checker.types.terms import Con
from lambdaq.ide.actions.term_search.samples import Samples
from lambdaq.ide.actions.terms import Term, Tightness
from lambdaq.ide.type_patterns import ARROW, Formed, Former, Shape


class Piece(NamedTuple):
    """A name or a literal."""

    text: str
    shape: Shape
    cost: int = 1
    tightness: Tightness = Tightness.ATOM
    is_constructor: bool = False
    is_literal: bool = False
    is_from_prelude: bool = False
    # For a local variable: its own bit, and whether it may be used only once.
    mark: int = 0
    linear: bool = False
    # If it is smaller than another value, and so fit for a recursive call: that one's name, if any.
    part_of: str | None = None
    # For the function that is being defined, the names of its parameters.
    recursion: tuple[str, ...] | None = None
    # Only in a search that tells terms apart by these.
    samples: Samples | None = None

    @property
    def is_part(self) -> bool:
        return self.part_of is not None


class Candidate(NamedTuple):
    """A term. `used` has the marks of its free variables, and `head` is its outermost piece."""

    term: Term
    used: int = 0
    head: Piece | None = None
    # The prelude's gates in it.
    gates: frozenset[str] = frozenset()
    # How often it names a variable before an earlier one. This decides between equal costs.
    disorder: int = 0
    # It is made of variables and tuples alone, or is a lambda with such a body.
    is_bare: bool = False
    # The mark of `x`, if it has the form `f (g x)`, with any number of calls.
    threaded: int = 0
    # It is a classical constant that nothing here suggests, such as `[0]`, or is `\x -> x`.
    is_made_up: bool = False
    samples: Samples | None = None


def is_out_of_order(earlier: int, later: int) -> bool:
    """Of the marks that two terms use: whether the later term starts with an earlier variable."""
    return 0 < later & -later < earlier & -earlier


def is_function(shape: Shape) -> bool:
    return isinstance(shape, Formed) and shape.former == ARROW


def is_base(shape: Shape, base: Con) -> bool:
    return isinstance(shape, Formed) and shape.former is base.constructor


def formers_in(shape: Shape) -> set[Former]:
    """Those of a value's parts. A function is one part, whatever it takes and gives."""
    if not isinstance(shape, Formed):
        return set()
    inner = () if shape.former == ARROW else map(formers_in, shape.arguments)
    return {shape.former}.union(*inner)


def mentions_qubits(shape: Shape) -> bool:
    return isinstance(shape, Formed) and (
        shape.linear or any(map(mentions_qubits, shape.arguments))
    )


def items_of(shape: Shape) -> tuple[Shape, ...]:
    """Those of a tuple, and none for any other type."""
    return shape.arguments if isinstance(shape, Formed) and shape.is_tuple else ()
