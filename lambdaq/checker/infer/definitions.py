"""Checks a group of top-level definitions that mention one another."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from lambdaq.base.diagnostics import Problem
from lambdaq.base.scc import components
from lambdaq.base.source import Span
from lambdaq.checker.analyses.holes import hole_warning
from lambdaq.checker.errors.general import checker_failed, effects_unsettled, type_too_large
from lambdaq.checker.infer.context import TOP, Context
from lambdaq.checker.infer.elaboration import Signature, record_only
from lambdaq.checker.infer.expressions import Inference
from lambdaq.checker.resolve.environment import Environment, Global
from lambdaq.checker.resolve.names import Names
from lambdaq.checker.typed import Checked, Measurement, Typed
from lambdaq.checker.types.lattice import MEASURES
from lambdaq.checker.types.provenance import Subject
from lambdaq.checker.types.schemes import Scheme, anything, generalise
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import Fun, Type, TypeTooLargeError, Var, parts, resolved
from lambdaq.checker.types.written import WrittenSignature
from lambdaq.syntax import ast

# A recursive group gets a round for each flag of its signatures, and this many more.
_SPARE_ROUNDS = 100


class Member(NamedTuple):
    """A `repaired` definition has a syntax error: it is typed, but nothing is concluded from it."""

    symbol: Symbol
    definition: ast.Definition
    names: Names
    signature: WrittenSignature | None = None
    repaired: bool = False


def signature_scheme(signature: WrittenSignature | None) -> Scheme:
    """The least that a definition with this signature can hold and do."""
    if signature is None:
        return anything()
    try:
        return generalise(Signature(signature, TOP, record_only).whole(), 0)
    except TypeTooLargeError:
        return anything()


def unchecked_group(members: Sequence[Member]) -> dict[Symbol, Checked]:
    """Stands for the results of a group on which the checker itself has failed."""
    return _given_up(members, checker_failed)


def check_group(members: Sequence[Member], environment: Environment) -> dict[Symbol, Checked]:
    """A signature leaves effects open, so a recursive group is checked until they stop growing."""
    if len(members) == 1 and members[0].symbol.name not in members[0].names.free:
        return _check_together(members, {}, environment)
    by_name = {member.symbol.name: member for member in members}
    declared = [member for member in members if member.signature or member.repaired]
    assumed = {
        member.symbol.name: Global(member.symbol, signature_scheme(member.signature))
        for member in declared
    }
    inferred = by_name.keys() - {member.symbol.name for member in declared}
    cycles = components(
        [name for name in by_name if name in inferred],
        lambda name: [other for other in by_name[name].names.free if other in inferred],
    )
    steps = [*([by_name[name] for name in cycle] for cycle in cycles), *([m] for m in declared)]
    # Where a signature has an error the body supplies the type, and each round could add to it.
    frozen = {name for name, meaning in assumed.items() if _has_gaps(meaning.scheme)}
    rounds = _SPARE_ROUNDS + sum(len(meaning.scheme.flags) for meaning in assumed.values())
    results: dict[Symbol, Checked] = {}
    seen = set()
    for _ in range(rounds):
        state = tuple(assumed[name].scheme.fingerprint for name in by_name if name in assumed)
        if state in seen:
            return results
        seen.add(state)
        for step in steps:
            for symbol, checked in _check_together(step, assumed, environment).items():
                # The first round finds a measurement that is not merely the recursive call.
                earlier = results[symbol].measurement if symbol in results else None
                results[symbol] = checked._replace(measurement=earlier or checked.measurement)
                if symbol.name not in frozen:
                    assumed[symbol.name] = Global(symbol, checked.scheme)
        if not declared:
            return results
    return _given_up(members, partial(effects_unsettled, rounds=rounds))


def _has_gaps(signature: Scheme) -> bool:
    return any(not variable.rigid for variable in signature.variables)


def _given_up(
    members: Sequence[Member], problem: Callable[[Span], Problem]
) -> dict[Symbol, Checked]:
    return {
        symbol: Checked(signature_scheme(signature), None, (problem(definition.name.span),))
        for symbol, definition, _, signature, _ in members
    }


def _check_together(
    members: Sequence[Member], assumed: dict[str, Global], environment: Environment
) -> dict[Symbol, Checked]:
    """Checks one cycle. Subtyping needs the shapes of types first, so that may take two passes.

    In `[u, reset]` the unknown type of `u` becomes that of the items, and then measures. The second
    pass knows from the start that `u` is a function, whose flags only flow into those of the items.
    """
    try:
        bodies = _infer_together(members, assumed, environment, {})
        contexts = [body.context for body in bodies]
        if any(c.smeared for c in contexts) and not any(c.problems for c in contexts):
            shapes = {node: type_ for c in contexts for node, type_ in c.typed.types.items()}
            bodies = _infer_together(members, assumed, environment, shapes)
        return {body.member.symbol: body.conclude() for body in bodies}
    except TypeTooLargeError:
        return {
            member.symbol: Checked(anything(), None, (type_too_large(member.definition.name.span),))
            for member in members
        }


def _infer_together(
    members: Sequence[Member],
    assumed: dict[str, Global],
    environment: Environment,
    shapes: Mapping[ast.Node, Type],
) -> list["_Body"]:
    """Definitions without signatures have one type, not a scheme, within their own cycle."""
    bodies = [
        _Body(m, assumed, Context(m.symbol, Typed(m.definition, m.names), environment, shapes))
        for m in members
    ]
    for body in bodies:
        if not (body.member.signature or body.member.repaired):
            own = Scheme(body.type, effect=body.effect)
            assumed[body.member.symbol.name] = Global(body.member.symbol, own)
    for stage in (_Body.infer, _Body.settle_arithmetic, _Body.settle_exhaustiveness, _Body.count):
        for body in bodies:
            stage(body)
    return bodies


class _Body:
    """One definition, as it goes through the stages of checking."""

    def __init__(self, member: Member, group: Mapping[str, Global], context: Context) -> None:
        self.member = member
        self.context = context
        self._value = member.definition.value
        self._inference = Inference(self.context, group)
        self.effect = None if isinstance(self._value, ast.Lambda) else self.context.effect
        self.type: Type = Var(TOP)
        if member.signature:
            name = member.definition.name
            impose = self.context.imposer(Subject("the signature of", name.text), name.span)
            elaborator = Signature(member.signature, TOP, impose)
            self.type = elaborator.whole()
            self.context.signature_variables = elaborator.variables
            self.context.one_shot_bit = elaborator.one_shot_bit

    def infer(self) -> None:
        if isinstance(self._value, ast.Lambda):
            site = self.member.definition.name.span
            self._inference.check_function(self._value, self.type, site, named=True)
        else:
            self._inference.check(self._value, self.type)

    def settle_arithmetic(self) -> None:
        self._inference.arithmetic.settle(0, 0)

    def settle_exhaustiveness(self) -> None:
        self._inference.exhaustiveness.settle(0, 0)

    def count(self) -> None:
        self._inference.uses.count(self._value)

    def conclude(self) -> Checked:
        typed = self.context.typed
        scheme = generalise(self.type, 0, self.effect)
        scheme.names = {
            name: _sole_meaning(variables)
            for name, variables in self.context.annotation_variables.items()
        }
        if self.member.repaired:
            return Checked(signature_scheme(self.member.signature), typed)
        nodes = typed.types if ast.Hole in typed.forms else ()
        holes = [hole_warning(typed, node) for node in nodes if isinstance(node, ast.Hole)]
        problems = _distinct([*self.context.problems, *self.context.limits.problems(), *holes])
        return Checked(scheme, typed, problems, self._measurement(scheme))

    def _measurement(self, scheme: Scheme) -> Measurement | None:
        if not any(flag.value & MEASURES for flag in scheme.flags):
            return None
        flags = [self.effect, *[part.effect for part in parts(self.type) if type(part) is Fun]]
        for flag in flags:
            if flag and flag.value & MEASURES:
                origin = flag.trace(MEASURES)[0].reason
                if origin.owner and origin.owner != self.member.symbol:
                    return Measurement(None, origin.owner)
                if origin.symbol:
                    return Measurement(origin.mention, origin.symbol)
        return None


def _sole_meaning(variables: Sequence[Var]) -> Type | None:
    meaning, *others = set(map(resolved, variables))
    return None if others else meaning


def _distinct(problems: Sequence[Problem]) -> tuple[Problem, ...]:
    """One fault can pass several limits at the same place."""
    kept: dict[object, Problem] = {}
    for problem in problems:
        kept.setdefault((problem.code, problem.at, getattr(problem, "name", None)), problem)
    return tuple(kept.values())
