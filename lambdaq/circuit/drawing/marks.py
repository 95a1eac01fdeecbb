"""What each instruction looks like, whatever it is drawn with."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

from lambdaq.base.printable import abridged
from lambdaq.circuit.drawing.labels import gate_label, operator_label
from lambdaq.circuit.ir import (
    Circuit,
    Conditional,
    Instruction,
    Measure,
    Reset,
    never_exported,
    scratch_bits,
)
from lambdaq.circuit.native import Native
from lambdaq.circuit.synthesis.expansion import expand
from lambdaq.quantum.boxes import box_in
from lambdaq.quantum.gates import GATES
from lambdaq.quantum.operations import (
    Apply,
    Barrier,
    Box,
    Control,
    Standard,
    XorInto,
)

_MAX_LABEL_COLUMNS = 48
_NAMES_IN_TABLE = {gate.qasm: gate.name for gate in GATES.values()}


class Shape(Enum):
    GATE = auto()
    METER = auto()
    CONTROL = auto()
    OPEN_CONTROL = auto()
    TARGET = auto()
    CROSS = auto()
    BARRIER = auto()
    # Where a qubit enters the mark's box.
    PORT = auto()


class Symbol(NamedTuple):
    """What an operation shows on one qubit."""

    shape: Shape
    label: str = ""


class Mark(NamedTuple):
    """One operation. It happens where each bit in `tests` has its value."""

    symbols: Mapping[int, Symbol]
    box: str = ""
    tests: tuple[tuple[int, int], ...] = ()
    writes: int | None = None
    subcircuit: Box | None = None


def control_symbol(value: int) -> Symbol:
    return Symbol(Shape.CONTROL if value else Shape.OPEN_CONTROL)


def bit_names(circuit: Circuit) -> dict[int, str]:
    """`b0` is the first bit of the result. The others are numbered as in OpenQASM."""
    groups = (("b", circuit.result), ("m", scratch_bits(circuit)))
    return {bit: f"{name}{place}" for name, bits in groups for place, bit in enumerate(bits)}


def marks_of(instructions: Iterable[Instruction], names: Mapping[int, str]) -> Iterator[Mark]:
    for instruction in instructions:
        match instruction:
            case Conditional(bit, then, otherwise, repeats=True):
                yield from _loop_marks(bit, int(bool(then)), then or otherwise, names)
            case Conditional(bit, then, otherwise):
                for value, side in ((1, then), (0, otherwise)):
                    for mark in marks_of(side, names):
                        yield mark._replace(tests=((bit, value), *mark.tests))
            case Measure(qubit, bit):
                yield Mark({qubit: Symbol(Shape.METER, names[bit])}, writes=bit)
            case Reset(qubit):
                yield Mark({qubit: Symbol(Shape.GATE, "|0⟩")})
            case Barrier(wires):
                yield Mark(dict.fromkeys(wires, Symbol(Shape.BARRIER)))
            case Native():
                yield _native_mark(instruction)
            case Apply():
                yield from (_gate_mark(gate) for gate in _plainest(instruction) if gate.targets)
            case _:
                never_exported(instruction)


def _loop_marks(
    bit: int, value: int, body: Sequence[Instruction], names: Mapping[int, str]
) -> Iterator[Mark]:
    """Its body once, between a mark that tests the bit and one that ends it."""
    inside = list(marks_of(body, names))
    qubits = sorted({qubit for mark in inside for qubit in mark.symbols})
    shape = Shape.PORT if qubits[1:] else Shape.GATE

    def bracket(word: str) -> Mark:
        label, box = ("", word) if qubits[1:] else (word, "")
        return Mark(dict.fromkeys(qubits, Symbol(shape, label)), box)

    yield bracket("while")._replace(tests=((bit, value),))
    yield from inside
    yield bracket("end")


def _plainest(operation: Apply) -> list[Apply]:
    """An oracle or a matrix on one qubit, or a phase under control, reads better as gates."""
    if operation.targets[1:] or (
        operation.targets and isinstance(operation.operator, Standard | Box)
    ):
        return [operation]
    gates = expand(Circuit(0, (operation,), max_qubits=0)).instructions
    return [gate for gate in gates if isinstance(gate, Apply)]


def _gate_mark(gate: Apply) -> Mark:
    box, symbols = "", _ports(gate.targets)
    match gate.operator:
        case Standard("X") if gate.controls:
            symbols = [Symbol(Shape.TARGET)]
        case Standard("Z") if gate.controls:
            symbols = [Symbol(Shape.CONTROL)]
        case Standard("SWAP"):
            symbols = [Symbol(Shape.CROSS)] * 2
        case XorInto(function):
            box, symbols = "oracle", _ports(gate.targets[: function.inputs], "x")
            symbols += _ports(gate.targets[len(symbols) :], "y")
        case operator if gate.targets[1:]:
            box = abridged(operator_label(operator), _MAX_LABEL_COLUMNS)
        case operator:
            symbols = [Symbol(Shape.GATE, abridged(operator_label(operator), _MAX_LABEL_COLUMNS))]
    controls = {wire: control_symbol(value) for wire, value in gate.controls}
    return Mark(
        controls | dict(zip(gate.targets, symbols, strict=True)), box, subcircuit=box_in(gate)
    )


def _native_mark(gate: Native) -> Mark:
    base = gate.name if gate.name in _NAMES_IN_TABLE else gate.name.lstrip("c")
    controls = tuple(map(Control, gate.wires[: len(gate.name) - len(base)]))
    targets = gate.wires[len(controls) :]
    if base in _NAMES_IN_TABLE or not targets[1:]:
        name = _NAMES_IN_TABLE.get(base, base.upper())
        return _gate_mark(Apply(Standard(name, gate.angles), targets, controls))
    ports = dict(zip(targets, _ports(targets), strict=True))
    return Mark(ports, gate_label(base, gate.angles))


def _ports(qubits: tuple[int, ...], register: str = "") -> list[Symbol]:
    """They are numbered unless they run from the top down."""
    in_order = list(qubits) == sorted(qubits)
    return [Symbol(Shape.PORT, f"{register}{'' if in_order else k}") for k in range(len(qubits))]
