"""What the pass has found out about one definition."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple, TypeVar

from lambdaq.base.diagnostics import Problem
from lambdaq.base.source import Span
from lambdaq.checker.affine.conditions import at_least, equal
from lambdaq.checker.affine.forms import Form, Variable
from lambdaq.checker.analyses.holes import hole_warning, listed_at
from lambdaq.checker.errors.general import MissingCase, OpenHole
from lambdaq.checker.errors.sizes import BadLength, Claim, Need
from lambdaq.checker.sizes.log import (
    Assumption,
    DirectCall,
    Hope,
    Judgement,
    PossibleCases,
    Sighting,
    Verdict,
    Wish,
)
from lambdaq.checker.sizes.scope import Scope
from lambdaq.checker.sizes.wording import (
    Teller,
    in_names,
    interface,
    known_on,
    named_text,
    with_sizes,
)
from lambdaq.checker.types.shapes import (
    UNKNOWN,
    Items,
    Number,
    Shape,
    Summary,
    forms_in,
    substituted,
)
from lambdaq.checker.types.snapshots import Snapshot
from lambdaq.syntax import ast

_Entry = TypeVar("_Entry")


class Ruling(NamedTuple):
    """The verdict on one demand in the text, which `node` makes."""

    node: ast.Node
    verdict: Verdict
    need: Need


def entries(scope: Scope, kind: type[_Entry]) -> list[_Entry]:
    return [entry for entry in scope.analysis.log if type(entry) is kind]


class Findings:
    """The sizes in a definition, and the verdicts on its demands."""

    def __init__(self, hopeful: Scope, certain: Scope, *, is_written: bool) -> None:
        """The two analyses are one, if the first assumed nothing."""
        self._hopeful = hopeful
        self._certain = certain
        self._typed = hopeful.typed
        self._is_written = is_written

    # Problems

    def revised(self, problems: Sequence[Problem], *, refutes: bool) -> list[Problem]:
        """Holes gain their sizes, and cases that cannot happen are no longer missed."""
        seen = self._sightings if problems else ()
        holes = {node.span: node for node in seen if isinstance(node, ast.Hole)}
        kept: list[Problem | None] = []
        for problem in problems:
            if (
                isinstance(problem, OpenHole)
                and isinstance(problem.at, Span)
                and problem.at in holes
            ):
                kept.append(self.hole(holes[problem.at]))
            else:
                kept.append(
                    self._still_missing(problem) if type(problem) is MissingCase else problem
                )
        return [*filter(None, kept), *(self.refutations() if refutes else ())]

    def refutations(self) -> list[BadLength]:
        found: dict[Span, BadLength] = {}
        for scope in dict.fromkeys([self._hopeful, self._certain]):
            for entry in scope.analysis.log:
                # Right programs often go against these, so they are no ground for an alarm.
                if type(entry) is Assumption and entry.what in (
                    Hope.KEEPS_LENGTHS,
                    Hope.LONG_ENOUGH,
                ):
                    break
                if type(entry) is Judgement and entry.verdict is Verdict.REFUTED:
                    is_error = self._is_written or entry.demand.by.is_written
                    found.setdefault(
                        entry.demand.at, _teller(scope, entry).problem(is_error=is_error)
                    )
        return list(found.values())

    def _still_missing(self, problem: MissingCase) -> MissingCase | None:
        seen = [
            entry.positions
            for entry in entries(self._certain, PossibleCases)
            if entry.case.span.start == problem.at.start
        ]
        if not (seen and problem.in_case and problem.is_complete):
            return problem
        possible = [w for k, w in enumerate(problem.witnesses) if any(k in s for s in seen)]
        return replace(problem, witnesses=tuple(possible)) if possible else None

    # Verdicts

    @cached_property
    def _judgements(self) -> list[Judgement]:
        return entries(self._certain, Judgement)

    @property
    def has_demands(self) -> bool:
        return bool(self._judgements)

    def rulings(self) -> list[Ruling]:
        """One for each demand, with the most doubtful verdict that any call of it has got."""
        worst: dict[tuple[ast.Node, Claim, Span | None], Judgement] = {}
        for judgement in self._judgements:
            demand = judgement.demand
            key = (demand.by.node, demand.claim, demand.at if demand.by.is_own else None)
            if key not in worst or judgement.verdict > worst[key].verdict:
                worst[key] = judgement
        return [
            Ruling(node, judgement.verdict, _teller(self._certain, judgement).need())
            for (node, *_), judgement in worst.items()
        ]

    @cached_property
    def _doubted(self) -> set[ast.Node]:
        return {j.demand.by.node for j in self._judgements if j.verdict is not Verdict.PROVED}

    @cached_property
    def keeps_its_word(self) -> bool:
        """Whether all is proved that its own signature and annotations demand of it."""
        own = (judgement for judgement in self._judgements if judgement.demand.by.is_own)
        return all(judgement.verdict is Verdict.PROVED for judgement in own)

    @cached_property
    def _direct_calls(self) -> set[ast.Node]:
        return {entry.mention for entry in entries(self._certain, DirectCall)}

    def is_proved(self, mention: ast.Node) -> bool:
        """Whether the function that is named here is given only arguments of the right sizes."""
        return (
            self.keeps_its_word and mention in self._direct_calls and mention not in self._doubted
        )

    # Sizes to show

    @cached_property
    def _sightings(self) -> dict[ast.Node, list[Sighting]]:
        found: dict[ast.Node, list[Sighting]] = {}
        for scope in (self._certain, self._hopeful):
            found |= _by_node(entries(scope, Sighting))
        return found

    @cached_property
    def _wishes(self) -> dict[Variable, Form]:
        return {wish.variable: wish.length for wish in entries(self._hopeful, Wish)}

    def sized(self, node: ast.Binder | ast.Hole, type_: Snapshot) -> Snapshot:
        """The type of a variable or hole with its sizes, if they are the same at every call."""
        types = set()
        for _, shape, path in self._sightings.get(node, ()):
            if type(shape) is Summary and isinstance(node, ast.Binder):
                types.add(with_sizes(type_, *interface(shape)))
            else:
                spell = partial(named_text, facts=path.facts)
                types.add(with_sizes(type_, substituted(shape, self._wishes), spell))
        return types.pop() if len(types) == 1 else type_

    def can_be_written(self, binder: ast.Binder) -> bool:
        """Whether its sizes would mean the same in an annotation, where a name is the nearest."""
        return not any(
            variable.name in self._rebound_names
            for _, shape, path in self._sightings.get(binder, ())
            for form in forms_in(shape)
            for variable in in_names(form, path.facts).terms
        )

    @cached_property
    def _rebound_names(self) -> set[str]:
        """Of the variables that stand for something other than the size of the same name."""
        names = set()
        for binder in self._typed.names.uses:
            shapes = [sighting.shape for sighting in self._sightings.get(binder, ())]
            sizes = [shape.value.variable if type(shape) is Number else None for shape in shapes]
            if not (sizes and all(size and size.name == binder.name for size in sizes)):
                names.add(binder.name)
        return names

    def hole(self, node: ast.Hole) -> OpenHole:
        plain = hole_warning(self._typed, node)
        pairs = zip(listed_at(self._typed, node), plain.locals, strict=True)
        sized = [local._replace(type=self.sized(binder, local.type)) for binder, local in pairs]
        known = {known_on(sighting.path) for sighting in self._sightings.get(node, ())}
        return replace(
            plain,
            type=self.sized(node, plain.type),
            locals=tuple(sized),
            known=known.pop() if len(known) == 1 else (),
        )

    def shape_at(self, node: ast.Binder | ast.Hole, hole: ast.Hole) -> Shape:
        """Of a variable or the hole itself, in which sizes that are equal there are the same."""
        match self._sightings.get(node), self._sightings.get(hole):
            case [Sighting(shape=shape)], [Sighting(path=path)]:
                return substituted(substituted(shape, self._wishes), path.facts.solved)
        return UNKNOWN

    def emptiness(self, binder: ast.Binder, hole: ast.Hole) -> set[bool]:
        """Whether the list is empty at the hole: each answer that it could have."""
        seen = _by_node(entries(self._certain, Sighting))
        match seen.get(binder), seen.get(hole):
            case [Sighting(_, Items(Form() as length))], [Sighting(path=path)]:
                cases = {True: equal(length, 0), False: at_least(length, 1)}
                return {answer for answer, case in cases.items() if path.facts.allow(case)}
        return {True, False}


def _by_node(sightings: Sequence[Sighting]) -> dict[ast.Node, list[Sighting]]:
    found: dict[ast.Node, list[Sighting]] = {}
    for sighting in sightings:
        found.setdefault(sighting.node, []).append(sighting)
    return found


def _teller(scope: Scope, judgement: Judgement) -> Teller:
    return Teller(judgement, scope.analysis.origins, scope.names_taken())
