"""Rewrites oracles, matrices and Fourier transforms as controlled gates from the gate table."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from lambdaq.circuit.ir import Circuit, CircuitLimitError, Conditional, Instruction
from lambdaq.circuit.synthesis.arithmetic import is_narrow
from lambdaq.circuit.synthesis.many_controls import as_relative_toffolis
from lambdaq.circuit.synthesis.phases import without_controlled_phase
from lambdaq.circuit.synthesis.selection import realisation
from lambdaq.logic.arithmetic import ModularMultiplication
from lambdaq.quantum.gates import GATES, Part
from lambdaq.quantum.one_qubit import euler_form, one_qubit_gates
from lambdaq.quantum.operations import (
    SWAP,
    Apply,
    Classical,
    Control,
    Dense,
    Fourier,
    Half,
    Permutation,
    SignFlip,
    Standard,
    X,
    XorInto,
    global_phase,
)

MAX_SYNTHESISED_QUBITS = 8
# Half a million gates.
MAX_FOURIER_QUBITS = 1024
MAX_ORACLE_GATES = 3_000_000
# Up to here a scratch qubit would save 18 CNOTs at most on an X.
_MAX_EXPORTED_CONTROLS = 4
_MAX_ANGLE = 64 * math.pi


def expand(circuit: Circuit) -> Circuit:
    """The same circuit, phase included, with only `Standard` operators and no controlled phase.

    Any scratch qubits that this takes come after the circuit's own.
    """
    return _Expander(circuit, max_controls=None).expanded()


def expand_for_export(circuit: Circuit) -> Circuit:
    """Its expansion, with each gate of many controls as Toffolis if there is room for that."""
    return _Expander(circuit, _MAX_EXPORTED_CONTROLS).expanded()


def written_out(step: Apply) -> list[Apply]:
    """A gate of the table as simpler ones: by its row's definition, or else from its matrix."""
    gate = step.operator
    assert isinstance(gate, Standard)
    names = dict(enumerate(step.targets))
    if definition := GATES[gate.name].definition:
        frame = [_applied(part).renamed(names) for part in definition.frame]
        core = _applied(definition.core, gate.angles).renamed(names).controlled(step.controls)
        return [*frame, core, *reversed(frame)]
    if len(step.targets) == 1:
        phase, general = euler_form(gate.rows)
        parts = [*global_phase(phase), Apply(general, (0,))]
    else:
        parts = _dense(Dense(gate.rows), len(step.targets))
    placed = [part.renamed(names).controlled(step.controls) for part in parts]
    return [simple for part in placed for simple in without_controlled_phase(part)]


def _applied(part: Part, angles: tuple[float, ...] = ()) -> Apply:
    split = len(part.qubits) - GATES[part.name].targets
    controls = tuple(map(Control, part.qubits[:split]))
    return Apply(Standard(part.name, angles), part.qubits[split:], controls)


class _Expander:
    """The expansion of one circuit. Its scratch qubits are taken and given back as a stack."""

    def __init__(self, circuit: Circuit, max_controls: int | None) -> None:
        self._circuit = circuit
        self._max_controls = max_controls
        self._qubit_count = circuit.qubit_count
        # The first scratch qubit that is free, and before it each that was.
        self._free = [circuit.qubit_count]
        self._written = 0

    def expanded(self) -> Circuit:
        # A multiplication has over ten Toffolis for each pair of bits, which are slow to come to.
        operators = (s.operator for s in self._circuit.instructions if type(s) is Apply)
        functions = [each.function for each in operators if type(each) is Permutation]
        moduli = [
            f.modulus for f in functions if type(f) is ModularMultiplication and not is_narrow(f)
        ]
        _require_few(sum(10 * modulus.bit_length() ** 2 for modulus in moduli))
        instructions = self.expand(self._circuit.instructions)
        return replace(self._circuit, qubit_count=self._qubit_count, instructions=instructions)

    def expand(self, instructions: Iterable[Instruction]) -> tuple[Instruction, ...]:
        expanded: list[Instruction] = []
        for instruction in instructions:
            match instruction:
                case Apply(Standard(name, angles)):
                    if angles and max(map(abs, angles)) > _MAX_ANGLE:
                        modest = Standard(name, tuple(map(_within_one_period, angles)))
                        instruction = replace(instruction, operator=modest)
                    expanded += self._standard(instruction)
                case Apply(Fourier() | Dense() as operator, targets, controls):
                    names = dict(enumerate(targets))
                    for gate in _gates_for(operator, len(targets)):
                        expanded += self._standard(gate.renamed(names).controlled(controls))
                case Apply(SignFlip() | XorInto() | Permutation() as operator):
                    expanded += self._classical(operator, instruction)
                case Conditional(_, then, otherwise):
                    expanded.append(
                        instruction.with_sides(self.expand(then), self.expand(otherwise))
                    )
                case _:
                    expanded.append(instruction)
        return tuple(expanded)

    def _standard(self, gate: Apply) -> Sequence[Instruction]:
        parts = without_controlled_phase(gate)
        if self._max_controls is None or len(gate.controls) <= self._max_controls:
            return parts
        room = self._room()
        written: list[Instruction] = []
        for part in parts:
            if len(part.controls) <= self._max_controls or room == 0:
                written.append(part)
                continue
            toffolis = as_relative_toffolis(part, self._free[-1], room or 2)
            last = max(wire for step in toffolis for wire in step.wires)
            self._qubit_count = max(self._qubit_count, last + 1)
            written += toffolis
        return written

    def _room(self) -> int | None:
        """How many scratch qubits may still be taken."""
        most = self._circuit.max_qubits
        return None if most is None else max(most - self._free[-1], 0)

    def _classical(self, operator: Classical, step: Apply) -> list[Instruction]:
        half = operator.half if isinstance(operator, XorInto) else None
        # Where the controls are off, nothing happens between the halves, and they cancel.
        controls = () if half else step.controls
        if half is Half.UNCOMPUTING and self._free[1:]:
            self._free.pop()
        first = self._free[-1]
        gates, scratch = realisation(
            operator, len(step.targets), len(controls), self._room(), self._circuit.allows_rotations
        )
        self._written += len(gates)
        _require_few(self._written)
        self._free.append(first + scratch)
        self._qubit_count = max(self._qubit_count, first + scratch)
        wires = [*step.targets, *[c.wire for c in controls], *range(first, first + scratch)]
        names = dict(enumerate(wires))
        inside = self.expand([gate.renamed(names) for gate in gates])
        negations = [Apply(X, (wire,)) for wire, value in controls if not value]
        if half is not Half.COMPUTING:
            self._free.pop()
        return [*negations, *inside, *negations]


def _require_few(gates: int) -> None:
    if gates > MAX_ORACLE_GATES:
        raise CircuitLimitError(
            f"its oracles and arithmetic take more than {MAX_ORACLE_GATES:,} gates, "
            "which is too many to write. `lambdaq cost` can still count them"
        )


def _within_one_period(angle: float) -> float:
    """Every gate repeats after 4π. Whoever reads a huge angle and adds to it would lose digits."""
    return 2 * math.atan2(math.sin(angle / 2), math.cos(angle / 2))


@lru_cache(maxsize=64)
def _gates_for(operator: Fourier | Dense, width: int) -> Sequence[Apply]:
    """The operator as gates on the wires 0 to width - 1."""
    if isinstance(operator, Fourier):
        return list(_fourier(operator.sign, width))
    return _dense(operator, width) if width != 1 else one_qubit_gates(operator.rows, 0)


def _fourier(sign: int, width: int) -> Iterator[Apply]:
    if width > MAX_FOURIER_QUBITS:
        raise CircuitLimitError(
            f"`qft` on {width:,} qubits is too large to write as gates; "
            f"the most is {MAX_FOURIER_QUBITS:,}"
        )
    for target in range(width):
        yield Apply(Standard("H"), (target,))
        for control in range(target + 1, width):
            angle = math.ldexp(sign * math.pi, target - control)
            yield Apply(Standard("P", (angle,)), (target,), (Control(control),))
    for wire in range(width // 2):
        yield Apply(SWAP, (wire, width - 1 - wire))


def _dense(operator: Dense, width: int) -> list[Apply]:
    if width == 0:
        cell = operator.rows[0][0]
        return global_phase(math.atan2(cell.imag, cell.real))
    if width > MAX_SYNTHESISED_QUBITS:
        raise CircuitLimitError(
            f"a matrix on {width} qubits is too large to write as gates; "
            f"the most is {MAX_SYNTHESISED_QUBITS}"
        )
    from lambdaq.circuit.synthesis.matrices import synthesise_matrix

    return synthesise_matrix(operator.rows)
