"""The state that the parts of inference share while they check one definition."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from lambdaq.base.diagnostics import Problem
from lambdaq.base.source import Span
from lambdaq.base.tuples import new_tuple
from lambdaq.checker.errors.blame import blame
from lambdaq.checker.errors.general import InfiniteType
from lambdaq.checker.errors.mismatch import mismatch
from lambdaq.checker.infer.elaboration import Annotation, Impose
from lambdaq.checker.resolve.environment import Environment, Global
from lambdaq.checker.resolve.type_names import TypeReader
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.lattice import NO_REASON, TOUCHES, Edge, Flag, Limits, Reason
from lambdaq.checker.types.printing import spell_types
from lambdaq.checker.types.provenance import Mention, Restriction, Subject, restriction_behind
from lambdaq.checker.types.schemes import Demand, Instance, Scheme
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import INT, NUM, Fun, Type, Var, has_function, resolved
from lambdaq.checker.types.unification import InfiniteTypeError, MismatchError, flow, skeleton
from lambdaq.checker.types.written import WrittenAnnotation, sizes_in
from lambdaq.syntax import ast

# The level of a top-level definition's own variables. Nothing is at level 0.
TOP = 1


class Context:
    """The state of inference in one definition: its level, effect, limits and problems."""

    def __init__(
        self,
        symbol: Symbol,
        typed: Typed,
        environment: Environment,
        shapes: Mapping[ast.Node, Type],
    ) -> None:
        """`shapes` has each node's type from an earlier pass over the definition, if any."""
        self.symbol = symbol
        self.typed = typed
        self.environment = environment
        self.problems: list[Problem] = list(typed.names.problems)
        self.limits = Limits()
        self.level = TOP
        # The effect of the innermost function or guarded expression.
        self.effect = Flag(TOP)
        self.signature_variables: Mapping[str, Var] = {}
        self.annotation_variables: dict[str, list[Var]] = {}
        self.one_shot_bit = 0
        # Whether a second pass would give some function flags of its own that it now shares.
        self.smeared = False
        self.shapes = shapes
        self._refusals: set[tuple[Var, str]] = set()

    def fresh(self) -> Var:
        return Var(self.level)

    def reason(self, site: Span) -> Reason:
        return new_tuple(Reason, (self.symbol, site, "", None, None))

    def flow(self, given: Type, wanted: Type, site: Span) -> None:
        self.smeared |= flow(given, wanted, self.reason(site))

    def recall(self, node: ast.Node, type_: Type) -> None:
        """For a second pass, in which a value's type has its functions before it flows."""
        if (shape := self.shapes.get(node)) and has_function(shape):
            flow(skeleton(shape, self.level), type_, NO_REASON)

    def fit(self, node: ast.Node, given: Type, wanted: Type) -> bool:
        """Lets the node's type flow to where it stands, or reports why it cannot."""
        if given is wanted:
            return True
        try:
            self.smeared |= flow(given, wanted, self.reason(node.span))
        except InfiniteTypeError:
            self.problems.append(InfiniteType(node.span))
        except MismatchError:
            self.refuse(node, given, wanted)
        else:
            return True
        return False

    def refuse(self, node: ast.Node, given: Type, wanted: Type) -> None:
        """Reports a mismatch, unless it is one more sign of a fault that is already reported."""
        problem = mismatch(node, given, wanted)
        given, wanted = resolved(given), resolved(wanted)
        if isinstance(wanted, Var) and wanted.allowed:
            # Operands that break one constraint in one way, as in `1i < 2i`.
            refusal = (wanted, spell_types([problem.found])[0])
            if refusal in self._refusals:
                return
            self._refusals.add(refusal)
        self.problems.append(problem)
        for rigid, number in ((given, wanted), (wanted, given)):
            # Go on as if the signature had the constraint that it lacks.
            if isinstance(rigid, Var) and isinstance(number, Var) and number.allowed:
                rigid.allowed = rigid.allowed or (NUM if number.allowed > NUM else number.allowed)

    def as_function(self, type_: Type, site: Span) -> Fun | None:
        """The type as a function, making it one if it is still unknown."""
        if isinstance(type_, Fun):
            return type_
        type_ = resolved(type_)
        if isinstance(type_, Var) and not type_.rigid and not type_.allowed:
            shape = Fun(self.fresh(), self.fresh(), Flag(self.level), Flag(self.level))
            self.flow(shape, type_, site)
            type_ = resolved(type_)
        return type_ if isinstance(type_, Fun) else None

    @contextmanager
    def own_effect(self, *, happens_here: bool = True) -> Iterator[Flag]:
        """Gathers the effects of what is checked inside, apart from those around it."""
        outer, self.effect = self.effect, Flag(self.level)
        if happens_here:
            self.effect.flow_to(outer)
        yield self.effect
        self.effect = outer

    def touch(self, node: ast.Expr, effect: Flag) -> None:
        effect.include(TOUCHES, Reason(self.symbol, node.span, "", node.span))

    def imposer(self, needed_by: Subject, at: Span) -> Impose:
        def impose(flag: Flag, mask: int, demand: Demand) -> None:
            self.limits.add(
                flag, mask, lambda path: blame(path, demand, self.symbol, needed_by, at)
            )

        return impose

    def require_unitary(self, effect: Flag, needed_by: Subject, at: Span) -> None:
        self.imposer(needed_by, at)(effect, Demand.UNITARY.mask, Demand.UNITARY)
        self.typed.restrictions[effect] = Restriction(at, needed_by, "must not measure")

    def instantiate(
        self, scheme: Scheme, name: str, at: Span, target: Global | None = None
    ) -> Instance:
        """`target` is None for a local variable."""
        symbol = target.symbol if target else None
        cause = symbol if target and not target.data else None
        reason = new_tuple(Reason, (self.symbol, None, "", at, cause))
        instance = scheme.instantiate(self.level, reason, local=target is None)
        if scheme.limits:
            copies, unmet = instance.flags, self._unmet_demand
            mention = new_tuple(Mention, (at, name, symbol, scheme, copies))
            for flag, mask in scheme.limits:
                self.limits.add(copy := copies[flag], mask, unmet)
                self.typed.restrictions[copy] = mention
        return instance

    def _unmet_demand(self, path: list[Edge]) -> Problem | None:
        """The path ends at a flag that `instantiate` has limited."""
        copy, restrictions = path[-1].target, self.typed.restrictions
        mention = restrictions[copy]
        assert isinstance(mention, Mention)
        original = mention.original(copy)
        demand = mention.scheme.flags[original].demand
        assert demand
        # Then the fault lies within the local function, and is reported there.
        if mention.symbol is None and original.value & ~demand.mask:
            return None
        cause = restriction_behind(copy, restrictions)
        return blame(path, demand, self.symbol, Subject(name=mention.name), mention.span, cause)

    def local_type(self, mention: ast.Name) -> Type:
        binder = self.typed.names.locals[mention]
        if (scheme := self.typed.local_schemes.get(binder)) is None:
            return self.typed.types[binder]
        instance = self.instantiate(scheme, mention.text, mention.span)
        self.typed.numbers[mention] = scheme.numbers_in(instance)
        return instance.type

    def annotation(self, node: ast.TypeExpr) -> Type:
        reader = TypeReader(self.environment.type)
        written = reader.read(node)
        self.problems += reader.problems
        self.typed.type_targets.update(reader.targets)
        for name in ast.size_names(node):
            self.typed.types[name] = INT
            if name in self.typed.names.locals:
                self.fit(name, self.local_type(name), INT)
        if sizes_in(written):
            self.typed.sized_annotations[node] = WrittenAnnotation(written, reader.sizes.mentions)
        impose = self.imposer(Subject("this annotation"), node.span)
        elaborator = Annotation(self.level, impose, self.signature_variables, self.one_shot_bit)
        type_ = elaborator.type(written)
        for text, variable in elaborator.variables.items():
            self.annotation_variables.setdefault(text, []).append(variable)
        return type_
