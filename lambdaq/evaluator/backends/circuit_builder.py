"""The back end that builds a circuit. A measured bit is symbolic, and a branch goes both ways."""

from collections.abc import Callable, Sequence
from itertools import count

from lambdaq.base.diagnostics import Diagnostic, LambdaQError
from lambdaq.base.source import Location
from lambdaq.circuit.ir import Compute, Measure, Noise, Reset
from lambdaq.circuit.virtual import VirtualBranch, VirtualCircuit, renamed, wires_made
from lambdaq.evaluator.backends.merging import common_ending, destinations, merge
from lambdaq.evaluator.to_logic.measurements import MeasurementLogic
from lambdaq.evaluator.vm.backend import Backend, Finish
from lambdaq.evaluator.vm.calls import CallingContext
from lambdaq.evaluator.vm.errors import FaultError, NotACircuit, error
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.symbolic import Assumptions, Choice, Omission
from lambdaq.evaluator.vm.values import Qubit, UndecidedError, Value, on_wires
from lambdaq.quantum.channels import Channel
from lambdaq.quantum.operations import Step, swaps_moving

MAX_BRANCH_DEPTH = 100
MAX_NESTED_BRANCHES = 10_000


def is_bad_size(diagnostic: Diagnostic) -> bool:
    return diagnostic.code == "bad-size"


class CircuitBuilder(Backend):
    """The back end that writes a circuit down, in `circuit`.

    Nothing here knows which outcomes can occur. So an error that `is_excusable`, and that only one
    side of a branch meets, is listed among the omissions, and the other side goes on.

    If it `derives_bits`, a branch on a number that is computed from measurements is one on that
    number's own bits. Unless it `is_to_simulate`, the places of noise are only noted.
    """

    def __init__(
        self,
        is_excusable: Callable[[Diagnostic], bool] = is_bad_size,
        *,
        derives_bits: bool = True,
        is_to_simulate: bool = False,
    ) -> None:
        self.noisy_sites: dict[Location, None] = {}
        # Whether it has refused to go on, since branches were nested too deep.
        self.is_too_deep = False
        self._derives_bits = derives_bits
        self._is_to_simulate = is_to_simulate
        self._logic: MeasurementLogic | None = None
        # The derived bits that are set on every path so far.
        self._computed: set[int] = set()
        self.circuit: VirtualCircuit = []
        self.first_branch_on: dict[int, Location] = {}
        self._is_excusable = is_excusable
        self._assumptions = Assumptions()
        self._bits = count()
        self._nested = 0

    @property
    def omissions(self) -> list[Omission]:
        return self._assumptions.omissions

    @property
    def has_derived_bits(self) -> bool:
        return bool(self._logic and self._logic.derived)

    @property
    def kept_steps(self) -> int:
        return len(self.circuit)

    def afresh(self, *, derives_bits: bool) -> "CircuitBuilder":
        """An empty one, which is otherwise like it."""
        return CircuitBuilder(
            self._is_excusable, derives_bits=derives_bits, is_to_simulate=self._is_to_simulate
        )

    def new_bit(self) -> int:
        return next(self._bits)

    def compute(self, bit: int) -> None:
        """Sees that a derived bit is set on the present path."""
        if self._logic and bit in self._logic.derived and bit not in self._computed:
            self.circuit.append(Compute(bit, *self._logic.function(self._logic.literal(bit))))
            self._computed.update(() if self._assumptions.outcomes else [bit])

    def logic(self, machine: Machine) -> MeasurementLogic:
        self._logic = self._logic or MeasurementLogic(
            machine, self.new_bit, may_fail=self._is_to_simulate
        )
        return self._logic

    def perform(self, step: Step) -> None:
        self.circuit.append(step)

    def measure(self, machine: Machine, wires: Sequence[int], finish: Finish) -> Value:
        machine.assumptions = self._assumptions
        if self._derives_bits:
            self._assumptions.by_derived_bits = self.logic(machine).number
        measurements = [Measure(wire, self.new_bit(), machine.site) for wire in wires]
        self.circuit += measurements
        return finish([Choice(self._assumptions, step.bit) for step in measurements])

    def discard(self, machine: Machine, wires: Sequence[int]) -> None:
        """A qubit that is never touched again is as good as discarded."""

    def reset(self, machine: Machine, wire: int) -> Value:
        self.circuit.append(Reset(wire, machine.site))
        return Qubit(wire)

    def disturb(self, machine: Machine, wire: int, channel: Channel) -> Value:
        if self._is_to_simulate:
            self.circuit.append(Noise(wire, channel))
        else:
            self.noisy_sites[machine.site] = None
        return Qubit(wire)

    def split(self, machine: Machine, bit: int, attempt: Callable[[], Value]) -> Value:
        context = machine.context
        self._require_few_branches()
        self.compute(bit)
        sides = [
            self._side(machine, bit, outcome, attempt, context) for outcome in self._outcomes(bit)
        ]
        survivors = [side for side in sides if not isinstance(side, LambdaQError)]
        if not survivors:
            assert isinstance(sides[0], LambdaQError)
            raise sides[0]
        if len(survivors) == 1:
            circuit, value = survivors[0]
            self.circuit += circuit
            return value
        (otherwise, zero), (then, one) = survivors
        moves = destinations(zero, one, machine.new_wire)
        # A qubit that each side makes for the same place can be made on the same wire.
        made_zero, made_one = wires_made(otherwise), wires_made(then)
        if names := {b: a for b, a in moves.items() if b in made_one and a in made_zero}:
            then, one = renamed(then, names), on_wires(one, names)
            moves = {wire: place for wire, place in moves.items() if wire not in names}
        then += swaps_moving(moves)
        common = common_ending(then, otherwise)
        if then or otherwise:
            self.circuit.append(VirtualBranch(bit, then, otherwise, context.site))
        self.circuit += common
        self.first_branch_on.setdefault(bit, context.site)
        return merge(self._assumptions, bit, zero, one, moves)

    def _outcomes(self, bit: int) -> Sequence[int]:
        """Those that the branches around this one leave open. Another might never end."""
        for outcome in (0, 1):
            if self._logic and self._logic.rules_out({**self._assumptions.outcomes, bit: outcome}):
                return [1 - outcome]
        return [0, 1]

    def _side(
        self,
        machine: Machine,
        bit: int,
        outcome: int,
        attempt: Callable[[], Value],
        context: CallingContext,
    ) -> tuple[VirtualCircuit, Value] | LambdaQError:
        outer, self.circuit = self.circuit, []
        machine.context = context
        try:
            with self._assumptions.assuming(bit, outcome), machine.blaming(context):
                try:
                    value = attempt()
                except UndecidedError as undecided:
                    value = machine.decide(undecided, attempt, (), None, context)
            return self.circuit, value
        except LambdaQError as failure:
            first = failure.diagnostics[0]
            if self._is_excusable(first):
                with self._assumptions.assuming(bit, outcome):
                    self._assumptions.omit(first.location, failure)
                return failure
            if first.code != "runtime":
                raise
            reason = f"for some outcomes the run fails ({first.message})"
            raise error(NotACircuit(context.site, reason, first.location)) from None
        finally:
            self.circuit = outer

    def _require_few_branches(self) -> None:
        depth = len(self._assumptions.outcomes)
        self._nested = self._nested + 1 if depth else 0
        if depth >= MAX_BRANCH_DEPTH:
            self.is_too_deep = True
            raise FaultError(NotACircuit, "how long it goes on depends on what it measures")
        if self._nested > MAX_NESTED_BRANCHES:
            reason = f"it needs more than {MAX_NESTED_BRANCHES:,} branches on measured bits"
            raise FaultError(NotACircuit, reason)
