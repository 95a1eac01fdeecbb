"""Gives a written type its flags. What an arrow promises depends on where it is written."""

from collections.abc import Callable, Mapping, Sequence
from itertools import count

from lambdaq.checker.types.lattice import HOLDS_QUBIT, MEASURING, NO_REASON, TOUCHES, Flag
from lambdaq.checker.types.schemes import Demand
from lambdaq.checker.types.terms import (
    BASE_TYPES,
    Con,
    Fun,
    Type,
    Var,
    may_be_linear,
    require_few_parameters,
    tuple_of,
)
from lambdaq.checker.types.unification import flow_holdings
from lambdaq.checker.types.written import Applied, Arrow, Written, WrittenSignature

# Puts a limit on a flag: the bits it may have, and what it means to pass them.
Impose = Callable[[Flag, int, Demand], None]

_BASES = {base.constructor: base for base in BASE_TYPES}


class Annotation:
    """Elaborates `(e : T)`. Effects are left to inference, and so are variables new to it."""

    def __init__(
        self, level: int, impose: Impose, variables: Mapping[str, Var], one_shot_bit: int = 0
    ) -> None:
        self.variables = dict(variables)
        # The bit of the signature's first `-o` parameter. An annotation's `-o` takes it too, so
        # that restating a parameter's type asks no more than the signature did.
        self.one_shot_bit = one_shot_bit
        self._level = level
        self._impose = impose

    def type(self, written: Written, given: bool = True, earlier: Sequence[Type] = ()) -> Type:
        """`given` is false where a caller supplies the value. `earlier` is the chain so far."""
        if isinstance(written, Applied):
            if base := _BASES.get(written.constructor):
                return base
            return Con(written.constructor, [self.type(part, given) for part in written.arguments])
        if isinstance(written, Arrow):
            return self._arrow(written, given, earlier)
        if written is None:
            return Var(self._level)
        if written.name not in self.variables:
            self.variables[written.name] = self._variable(written.name)
        return self.variables[written.name]

    def _arrow(self, written: Arrow, given: bool, earlier: Sequence[Type]) -> Fun:
        require_few_parameters(len(earlier) + 1)
        parameter = self.type(written.parameter, not given)
        holds, effect = Flag(self._level), Flag(self._level)
        if written.one_shot is None:
            pass
        elif written.one_shot:
            self._one_shot(holds, given)
        elif earlier and may_be_linear(tuple_of(earlier)):
            flow_holdings(tuple_of(earlier), holds, NO_REASON)
            self._after_linear(holds, given)
        else:
            self._impose(holds, 0, Demand.REUSABLE)
        self._effect(effect, written.unitary)
        chain = (*earlier, parameter) if written.chained else ()
        return Fun(parameter, self.type(written.result, given, chain), holds, effect)

    def _variable(self, name: str) -> Var:
        return Var(self._level)

    def _one_shot(self, holds: Flag, given: bool) -> None:
        holds.include(self.one_shot_bit or HOLDS_QUBIT)

    def _after_linear(self, holds: Flag, given: bool) -> None:
        """Settles an arrow that follows an argument which is, or may turn out to be, linear."""

    def _effect(self, effect: Flag, unitary: bool) -> None:
        if unitary:
            self._impose(effect, TOUCHES, Demand.UNITARY)


class Signature(Annotation):
    """Elaborates a signature, as its definition sees it.

    Whatever a caller may or may not make linear, a variable or a `-o` parameter, gets a bit of its
    own. So the body cannot copy it, and an arrow can be limited to what came before it.
    """

    def __init__(self, signature: WrittenSignature, level: int, impose: Impose) -> None:
        super().__init__(level, impose, {})
        self._signature = signature
        self._unknowns = (1 << place for place in count(HOLDS_QUBIT.bit_length()))

    def whole(self) -> Type:
        return self.type(self._signature.type)

    def _variable(self, name: str) -> Var:
        variable = Var(self._level, self._signature.numbers.get(name), rigid=name)
        if name in self._signature.classical:
            self._impose(variable.holds(), 0, Demand.CLASSICAL_VALUE)
        else:
            variable.holds().include(next(self._unknowns))
        return variable

    def _one_shot(self, holds: Flag, given: bool) -> None:
        holds.include(HOLDS_QUBIT if given else next(self._unknowns))
        if not (given or self.one_shot_bit):
            self.one_shot_bit = holds.value

    def _after_linear(self, holds: Flag, given: bool) -> None:
        if given and not holds.value & HOLDS_QUBIT:
            self._impose(holds, holds.value, Demand.REUSABLE)


class Field(Annotation):
    """Elaborates a field of a `data` type.

    The type of the whole has no flags for its fields, so whoever stores a function and whoever
    takes it out must agree on fixed ones.
    """

    def _after_linear(self, holds: Flag, given: bool) -> None:
        holds.include(HOLDS_QUBIT)

    def _effect(self, effect: Flag, unitary: bool) -> None:
        super()._effect(effect, unitary)
        effect.include(TOUCHES if unitary else MEASURING)


def record_only(flag: Flag, mask: int, demand: Demand) -> None:
    """Imposes a limit for the sake of a scheme, where there is no body that could pass it."""
    flag.masks += (mask,)
