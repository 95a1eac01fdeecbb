"""A circuit as statements on named qubits and bits, each of which becomes a binding of a `let`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias, assert_never

from lambdaq.conversion.terms import Term, listed, tupled

# A definition with more parameters, or on more qubits, takes a list of them.
MAX_SEPARATE_PARAMETERS = 8
MAX_TUPLE = 5


@dataclass(frozen=True, slots=True)
class Apply:
    """A gate on qubits. `operand` is those as the gate takes them, such as `([a, b], c)`."""

    gate: Term
    operand: str
    qubits: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Barrier:
    qubits: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Measure:
    """A measurement. Unless it `keeps` the qubit, that is gone until a `Prepare`."""

    qubit: str
    bit: str
    keeps: bool = True


@dataclass(frozen=True, slots=True)
class Reset:
    qubit: str


@dataclass(frozen=True, slots=True)
class Prepare:
    """The reset of a qubit that a measurement has consumed."""

    qubit: str


@dataclass(frozen=True, slots=True)
class Assign:
    """Sets all the bits at once."""

    bits: tuple[str, ...]
    values: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class If:
    condition: Term
    then: "Block"
    otherwise: "Block" = ()


@dataclass(frozen=True, slots=True)
class While:
    """A loop, as a recursive function that is called `name`."""

    name: str
    condition: Term
    body: "Block"


@dataclass(frozen=True, slots=True)
class For:
    variable: str
    values: Term
    body: "Block"


Statement: TypeAlias = Apply | Barrier | Measure | Reset | Prepare | Assign | If | While | For
Block: TypeAlias = tuple[Statement, ...]


@dataclass(frozen=True, slots=True)
class GateDefinition:
    parameters: tuple[str, ...]
    qubits: tuple[str, ...]
    body: Block


@dataclass(frozen=True, slots=True)
class Circuit:
    """A circuit and the gates that it defines. `bits` are an outcome's, by Qiskit's index."""

    gates: dict[str, GateDefinition]
    parameters: tuple[str, ...]
    qubits: tuple[str, ...]
    bits: tuple[str, ...]
    body: Block


class Uses:
    """What some statements touch. Each dictionary is a set that keeps its order."""

    def __init__(self, *statements: Statement) -> None:
        self.qubits: dict[str, None] = {}
        self.writes: dict[str, None] = {}
        self.reads: set[str] = set()
        self.measures = self.resets = False
        self._add(statements)

    def _add(self, block: Block) -> None:
        for statement in block:
            match statement:
                case Apply(gate, _, qubits):
                    self.qubits |= dict.fromkeys(qubits)
                    self.reads |= gate.reads
                case Barrier(qubits):
                    self.qubits |= dict.fromkeys(qubits)
                case Measure(qubit, bit):
                    self.qubits[qubit] = self.writes[bit] = None
                    self.measures = True
                case Reset(qubit) | Prepare(qubit):
                    self.qubits[qubit] = None
                    self.resets = True
                case Assign(bits, values):
                    self.writes |= dict.fromkeys(bits)
                    self.reads.update(*[value.reads for value in values])
                case If(condition, then, otherwise):
                    self.reads |= condition.reads
                    self._add(then + otherwise)
                case While(_, term, body) | For(_, term, body):
                    self.reads |= term.reads
                    self._add(body)
                case _:
                    assert_never(statement)


def operand_of(qubits: Sequence[str]) -> str:
    """The qubits as a gate takes them."""
    return tupled(qubits) if len(qubits) <= MAX_TUPLE else listed(qubits)
