"""What an analysis notes as it goes. A trial is undone by cutting the log short."""

from collections.abc import Collection
from enum import Enum, IntEnum, auto
from typing import NamedTuple, TypeAlias

from lambdaq.base.source import Span
from lambdaq.checker.affine.conditions import Condition
from lambdaq.checker.affine.facts import NO_FACTS, Facts
from lambdaq.checker.affine.forms import Form, Variable, now
from lambdaq.checker.affine.solver import Point
from lambdaq.checker.errors.sizes import Claim
from lambdaq.checker.types.shapes import Blank, Items, Shape
from lambdaq.checker.types.terms import Type
from lambdaq.syntax import ast


class Path(NamedTuple):
    """What is known on the way to a place."""

    facts: Facts = NO_FACTS
    # Whether every value of the signature's variables that meets the facts leads here.
    is_exact: bool = True
    # Whether a call of the innermost named function could avoid this place.
    is_conditional: bool = False
    # What the branches around it have tested.
    tested: tuple[Condition, ...] = ()


class Side(NamedTuple):
    """One of the two sizes in a demand. `of` is the list, if it is a list's length."""

    form: Form
    origin: Span | None = None
    of: Items | None = None

    @classmethod
    def length_of(cls, items: Items) -> "Side":
        assert items.length
        return cls(items.length, items.origin, items)


class Demander(NamedTuple):
    """Who makes a demand: a function, a pattern, an annotation or the definition's own name."""

    # Its hover tells of the demand.
    node: ast.Node
    # Whether the user wrote its sizes.
    is_written: bool = False
    # Whether it is the definition's own signature or annotation, which no callee will check.
    is_own: bool = False


class Demand(NamedTuple):
    condition: Condition
    claim: Claim
    by: Demander
    at: Span
    wanted: Side
    found: Side
    # Whether it is what remains of an equation: `n = k + 1` has a size `k` just if `n >= 1`.
    solves_equation: bool = False

    @property
    def noun(self) -> str:
        lists = (self.wanted.of, self.found.of)
        return (
            "qubit" if all(s.element is Blank.QUBIT for s in lists if s) and any(lists) else "item"
        )


class Verdict(IntEnum):
    """In order of doubt. A place that is analysed several times gets the last of its verdicts."""

    PROVED = auto()
    # It became a demand of the function around it, on that one's callers.
    PASSED_ON = auto()
    LEFT_TO_THE_RUN = auto()
    REFUTED = auto()


class Frame:
    """A named function whose body is being analysed."""

    def __init__(
        self,
        outer: "Frame | None" = None,
        numbers: Collection[Type] = (),
        *,
        is_recursive: bool = False,
    ) -> None:
        """`numbers` are the types that its callers choose. The outermost frame infers nothing."""
        self.outer = outer
        self.numbers = numbers
        self.is_recursive = is_recursive
        self.born = now()
        self.parameters: dict[Variable, None] = {}
        # Whether some path ends otherwise than by returning or by a bad size.
        self.may_fail = False

    def chooser_of(self, number: Type) -> "Frame":
        """The frame whose callers choose this type of number."""
        frame = self
        while frame.outer and number not in frame.numbers:
            frame = frame.outer
        return frame


class Judgement(NamedTuple):
    demand: Demand
    verdict: Verdict
    path: Path
    frame: Frame
    # Values of the signature's variables at which it fails, if it does not fail at all of them.
    example: Point | None = None


class Hope(Enum):
    KEEPS_LENGTHS = auto()
    # That `take` is given no more than there is.
    LONG_ENOUGH = auto()
    # Where a function takes any type of number.
    INTEGERS = auto()


class Assumption(NamedTuple):
    """Something about the parameters that is hoped for. A form is hoped not to be negative."""

    what: Form | Hope
    frame: Frame


class Sighting(NamedTuple):
    """The shape of a variable where it is bound, or of a hole."""

    node: ast.Binder | ast.Hole
    shape: Shape
    path: Path


class Wish(NamedTuple):
    """The length that a hole's value must have."""

    variable: Variable
    length: Form


class DirectCall(NamedTuple):
    """A mention that is given all its arguments at once, and so is called nowhere else."""

    mention: ast.Node


class PossibleCases(NamedTuple):
    """Of the patterns that a `case` lacks, the positions of those that its subject could match."""

    case: ast.Case
    positions: frozenset[int]


Entry: TypeAlias = Judgement | Assumption | Sighting | Wish | DirectCall | PossibleCases
