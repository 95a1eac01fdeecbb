"""The circuit form: operations on numbered qubits, measurements, and branches on single bits."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NoReturn, TypeAlias

from lambdaq.base.source import Location
from lambdaq.circuit.native import Native
from lambdaq.logic.network import Network
from lambdaq.quantum.channels import Channel
from lambdaq.quantum.operations import Apply, Barrier


@dataclass(frozen=True, slots=True)
class Measure:
    qubit: int
    bit: int
    site: Location | None = field(default=None, compare=False)

    @property
    def wires(self) -> tuple[int, ...]:
        return (self.qubit,)


@dataclass(frozen=True, slots=True)
class Reset:
    qubit: int
    site: Location | None = field(default=None, compare=False)

    @property
    def wires(self) -> tuple[int, ...]:
        return (self.qubit,)


@dataclass(frozen=True, slots=True)
class Conditional:
    """A branch on a measured bit: `then` runs if it is 1, and `otherwise` if it is 0.

    If it `repeats`, it is a while loop: it has one side, which runs for as long as the bit says so.
    """

    bit: int
    then: tuple["Instruction", ...]
    otherwise: tuple["Instruction", ...] = ()
    repeats: bool = False
    site: Location | None = field(default=None, compare=False)

    def with_sides(
        self, then: Iterable["Instruction"], otherwise: Iterable["Instruction"]
    ) -> "Conditional":
        return Conditional(self.bit, tuple(then), tuple(otherwise), self.repeats, self.site)


@dataclass(frozen=True, slots=True)
class Compute:
    """Sets a bit to a function of measured ones. An export has none: see `conditions`."""

    bit: int
    function: Network
    inputs: tuple[int, ...]

    @property
    def wires(self) -> tuple[int, ...]:
        return ()


@dataclass(frozen=True, slots=True)
class Noise:
    """A channel. Only a circuit that is built to be simulated has any."""

    qubit: int
    channel: Channel

    @property
    def wires(self) -> tuple[int, ...]:
        return (self.qubit,)


Instruction: TypeAlias = Apply | Native | Barrier | Measure | Reset | Compute | Noise | Conditional


@dataclass(frozen=True, slots=True)
class Circuit:
    """A circuit on numbered qubits and bits, ready to be optimised, drawn or exported.

    Qubits and bits start at 0, and each bit is measured once at most, but for loops. `result` lists
    distinct bits, the most significant first. `notes` are remarks for whoever reads an export; they
    may hold the user's text. With `max_qubits`, scratch qubits are avoided beyond that many in all.
    Unless it `allows_rotations`, an oracle is written with none, even where they would save CNOTs.
    """

    qubit_count: int
    instructions: tuple[Instruction, ...]
    result: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()
    max_qubits: int | None = None
    allows_rotations: bool = True
    # For a qubit, the place in the program that first needs it, if one does.
    first_made_at: Mapping[int, Location | None] = field(default_factory=dict, compare=False)


def walk(instructions: Iterable[Instruction]) -> Iterator[Instruction]:
    """Every instruction, those inside conditionals included, in the order written."""
    for instruction in instructions:
        yield instruction
        if isinstance(instruction, Conditional):
            yield from walk(instruction.then)
            yield from walk(instruction.otherwise)


def has_barrier(instructions: Iterable[Instruction]) -> bool:
    return any(isinstance(step, Barrier) for step in walk(instructions))


def scratch_bits(circuit: Circuit) -> list[int]:
    """The bits that the circuit uses outside its result."""
    used = {i.bit for i in walk(circuit.instructions) if isinstance(i, Measure | Conditional)}
    return sorted(used.difference(circuit.result))


def registers(circuit: Circuit) -> dict[str, Sequence[int]]:
    """The bit registers of OpenQASM 3 and Qiskit that are not empty, each from its index 0."""
    both = {"m": scratch_bits(circuit), "result": circuit.result[::-1]}
    return {name: bits for name, bits in both.items() if bits}


def never_exported(instruction: Compute | Noise) -> NoReturn:
    """Ends a match over an export's instructions, so that mypy finds any kind that it lacks."""
    raise AssertionError(f"only a circuit that is simulated has {instruction}")


class CircuitLimitError(Exception):
    """An operation is too large to be written as gates."""
