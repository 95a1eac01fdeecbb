"""The state of the pass in one definition, and its verdict on a demand.

The pass is an abstract interpretation: it runs a definition on shapes in place of values, along
each path, with the facts that hold there. In

    last n = at n H (qubits n)

`n` is a variable, `qubits n` gives `n` qubits and the fact `n >= 0`, and `at` demands `n < n`.

Some sizes are linear only for the arguments that anyone means: `range 1 n` has `n - 1` items only
if `n >= 1`. A *hopeful* analysis assumes such things of the parameters, and notes that it has. It
may refute, and what it finds is shown. Nothing is proved but by an analysis that assumes nothing.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress

from lambdaq.base.source import Span
from lambdaq.checker.affine import conditions
from lambdaq.checker.affine.conditions import FALSE, TRUE, Atom, Compound, Condition, Connective
from lambdaq.checker.affine.facts import Facts
from lambdaq.checker.affine.forms import Form, Variable
from lambdaq.checker.affine.solver import Point
from lambdaq.checker.sizes.log import (
    Assumption,
    Demand,
    Entry,
    Frame,
    Judgement,
    Path,
    Verdict,
    Wish,
)
from lambdaq.checker.types.shapes import (
    INTEGER,
    NOTHING,
    UNKNOWN,
    Argument,
    Between,
    Blank,
    Function,
    Holder,
    Items,
    Number,
    Record,
    Shape,
    Text,
    changed,
    walk,
)

_NOWHERE = Span(0, 0)


class NeverReturnsError(Exception):
    """No run goes on from here."""


class RefutedCallError(NeverReturnsError):
    """No run goes on from a call, since its arguments can never fit."""


class TooIntricateError(Exception):
    """The analysis has used up its steps."""


class Analysis:
    """One run of the pass over one definition."""

    def __init__(self, steps: int, *, is_hopeful: bool) -> None:
        self.is_hopeful = is_hopeful
        self.path = Path()
        self.frame = Frame()
        self.log: list[Entry] = []
        # The variables of the parameters of every named function so far, and those of holes.
        self.parameters: set[Variable] = set()
        self.holes: set[Variable] = set()
        # Where each unknown was first met.
        self.origins: dict[Variable, Span] = {}
        # Whether the code at hand is being analysed until its sizes stop changing.
        self.is_iterating = False
        self._steps = steps

    @property
    def facts(self) -> Facts:
        return self.path.facts

    def spend(self, steps: int = 1) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise TooIntricateError

    # Facts and demands

    def learn(self, condition: Condition) -> None:
        """Adds what is true of every run that gets here."""
        if condition is FALSE:
            raise NeverReturnsError
        if condition is not TRUE:
            self.path = self.path._replace(facts=self.facts.given(condition))

    def enter_branch(self, condition: Condition, *, is_exact: bool) -> None:
        facts, tested = self.facts, self.path.tested
        simple = facts.simplified(condition)
        is_exact = is_exact and self.path.is_exact and _is_rigid(simple)
        for part in conditions.conjuncts(condition):
            self.spend(1 + len(facts.conditions))
            if (part := _sharpened(part, facts)) is FALSE:
                raise NeverReturnsError
            facts, tested = facts.given(part), (*tested, part)
        self.path = Path(facts, is_exact, True, tested)

    def hope_for(self, form: Form) -> bool:
        """Whether the form is not negative, as is proved or else may be assumed."""
        if self.facts.prove(condition := conditions.not_negative(form)):
            return True
        form = self.facts.normal(form)
        is_open = all(variable.rigid or variable in self.parameters for variable in form.terms)
        if not (self.is_hopeful and is_open and self.facts.allow(condition)):
            return False
        self.log.append(Assumption(form, self.frame))
        self.learn(condition)
        return True

    def demand(self, demand: Demand) -> bool:
        """False if it can never hold. Otherwise it does from here on, since the run checks it."""
        condition = self.facts.simplified(demand.condition)
        if condition is TRUE:
            self.spend()
            self.log.append(Judgement(demand, Verdict.PROVED, self.path, self.frame))
            return True
        verdict, example = self._judge(condition, demand.solves_equation)
        self.log.append(Judgement(demand, verdict, self.path, self.frame, example))
        if verdict is Verdict.REFUTED and example is None:
            return False
        if verdict is not Verdict.PROVED:
            self._note_wish(demand.condition)
            self.learn(condition)
        return True

    def _judge(self, condition: Condition, solves_equation: bool) -> tuple[Verdict, Point | None]:
        self.spend(1 + len(self.facts.conditions))
        if self.facts.prove(condition):
            return Verdict.PROVED, None
        if not self.facts.allow(condition):
            return Verdict.REFUTED, None
        is_equation = solves_equation or (isinstance(condition, Atom) and condition.is_equation)
        may_have_example = is_equation and self.path.is_exact and _is_rigid(condition)
        if may_have_example and (example := self.facts.example(conditions.negation(condition))):
            return Verdict.REFUTED, example
        if self.can_pass_on(conditions.variables_in(condition)) and all(
            isinstance(part, Atom) for part in conditions.conjuncts(condition)
        ):
            return Verdict.PASSED_ON, None
        return Verdict.LEFT_TO_THE_RUN, None

    def can_pass_on(self, variables: Iterable[Variable]) -> bool:
        """Whether a demand here on these variables is one that every call makes of its caller."""
        frame = self.frame
        if not frame.outer or self.path.is_conditional:
            return False
        own = [variable for variable in variables if variable.age > frame.born]
        return bool(own) and all(variable in frame.parameters for variable in own)

    def _note_wish(self, condition: Condition) -> None:
        if self.holes and isinstance(condition, Atom) and condition.is_equation:
            holes = [variable for variable in condition.form.terms if variable in self.holes]
            if len(holes) == 1 and abs(condition.form.terms[holes[0]]) == 1:
                self.log.append(Wish(holes[0], condition.form.solved_for(holes[0])))

    @contextmanager
    def perhaps(self, *, is_exact: bool = False) -> Iterator[None]:
        """For code that may not run, or may run many times. What it learns stays inside."""
        outer = self.path
        self.path = Path(outer.facts, is_exact and outer.is_exact, True, outer.tested)
        with suppress(NeverReturnsError):
            yield
        self.path = outer

    @contextmanager
    def iterating(self) -> Iterator[None]:
        """For one round of a loop. It ends at a call that is refuted.

        The call's unknown result would otherwise be fed back, and hide the mistake from the next.
        """
        outer, self.is_iterating = self.is_iterating, True
        try:
            yield
        except RefutedCallError:
            pass
        finally:
            self.is_iterating = outer

    # Values

    def unknown(self, at: Span | None, *, natural: bool = False) -> Form:
        variable = Variable(natural=natural)
        if at:
            self.origins[variable] = at
        return variable.form

    def number(self, argument: Argument) -> Form:
        shape = argument.shape
        return shape.value if type(shape) is Number else self.unknown(argument.at)

    def items(self, shape: Shape, at: Span) -> Items:
        """The shape as that of a list, which has a length."""
        if type(shape) is not Items:
            shape = Items(None, UNKNOWN)
        if shape.length is None:
            return Items(self.unknown(at, natural=True), shape.element, at)
        return shape if shape.origin else Items(shape.length, shape.element, at, shape.listed)

    def length(self, argument: Argument) -> Form:
        length = self.items(*argument).length
        assert length
        return length

    def element(self, items: Items) -> Shape:
        """The closed shape of the items, or NOTHING if there are none."""
        length = items.length and items.length.substituted(self.path.facts.solved)
        return NOTHING if length and not (length.terms or length.constant) else items.element

    def opened(self, shape: Shape, at: Span) -> Shape:
        """One of the values that a closed shape stands for."""
        if type(shape) is Items:
            return shape if shape.length and shape.origin else self.items(shape, at)
        if type(shape) is Record:
            return Record(tuple([self.opened(part, at) for part in shape.parts]))
        if type(shape) is Between:
            low, high = shape
            if not self.facts.allow(conditions.at_least(high, low + 1)):
                raise NeverReturnsError
            value = self.unknown(at)
            self.learn(conditions.at_least(value, low))
            self.learn(conditions.at_least(high, value + 1))
            return Number(value)
        if shape is INTEGER:
            return Number(self.unknown(at))
        return UNKNOWN if shape is NOTHING else shape

    def closed(self, shape: Shape, moment: int) -> Shape:
        """The shape without the variables that are younger than the moment."""

        def older(form: Form) -> Form | None:
            form = form if form.is_older_than(moment) else self.facts.normal(form)
            return form if form.is_older_than(moment) else None

        def leaf(part: Shape) -> Shape:
            if type(part) is Text or (type(part) is Function and part.born < moment):
                return part
            return self.lose(part)

        return changed(shape, older, leaf)

    def lose(self, shape: Shape) -> Shape:
        """Gives a value to code that is not followed, which may call its functions on anything."""
        if type(shape) in (Function, Items, Record, Holder):
            for part in walk(shape):
                if type(part) is Function:
                    self.spend()
                    missing = [Argument(UNKNOWN, _NOWHERE)] * (part.arity - len(part.holds))
                    with self.perhaps():
                        self.lose(part.call([*part.holds, *missing], _NOWHERE))
        return UNKNOWN

    def joined(self, first: Shape, second: Shape) -> Shape:
        """A closed shape for the values of both. It is `first` itself, if that covers `second`."""
        if first is second or second is NOTHING:
            return first
        if first is NOTHING:
            return second
        match first, second:
            case Items(), Items():
                length = first.length if self._are_equal([first.length], [second.length]) else None
                element = self.joined(first.element, second.element)
                is_same = length is first.length and element is first.element and not first.listed
                return first if is_same else Items(length, element, first.origin)
            case (Record(ours), Record(theirs)) | (Holder(ours), Holder(theirs)):
                if len(ours) == len(theirs) and isinstance(first, Record | Holder):
                    pairs = [(a, self.joined(a, b)) for a, b in zip(ours, theirs, strict=True)]
                    is_same = all(old is new for old, new in pairs)
                    return first if is_same else type(first)(tuple([new for _, new in pairs]))
            case (Number() as a, Number() as b) | (Between() as a, Between() as b):
                if self._are_equal(a, b):
                    return first
            case Text(), Text() if first == second:
                return first
        self.lose(first)
        self.lose(second)
        return first if isinstance(first, Blank) else UNKNOWN

    def _are_equal(self, ours: Sequence[Form | None], theirs: Sequence[Form | None]) -> bool:
        normal = self.facts.normal
        return all(a and b and normal(a) == normal(b) for a, b in zip(ours, theirs, strict=True))


def _is_rigid(condition: Condition) -> bool:
    return all(variable.rigid for variable in conditions.variables_in(condition))


def _sharpened(condition: Condition, facts: Facts) -> Condition:
    """Without the cases that cannot hold, and as an equation if only one value is left."""
    if isinstance(condition, Compound):
        parts = [_sharpened(part, facts) for part in condition.parts]
        join = conditions.all_of if condition.connective is Connective.ALL else conditions.any_of
        return join(*parts)
    if not facts.allow(condition):
        return FALSE
    if condition.is_equation or facts.allow(conditions.at_least(condition.form, 1)):
        return condition
    return conditions.is_zero(condition.form)
