"""Writes a circuit as formatted source: its gates, then `circuit`, then `main`."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from lambdaq.base.source import MAX_FILE_LENGTH
from lambdaq.conversion import ir, lifetimes
from lambdaq.conversion.bindings import bindings_of, indented, let
from lambdaq.conversion.errors import TooLargeError
from lambdaq.conversion.names import Names
from lambdaq.conversion.terms import listed, tupled
from lambdaq.formatter.declarations import Declined, format_declaration
from lambdaq.formatter.document import WIDTH
from lambdaq.syntax.lexer import tokenize
from lambdaq.syntax.parser import parse_declaration

CIRCUIT, MAIN = "circuit", "main"
# A longer definition is split into parts, so that an edit has only one of them checked again.
MAX_PART_LENGTH = 1_000


class _State(NamedTuple):
    """The qubits and bits that exist between two statements."""

    qubits: tuple[str, ...]
    bits: tuple[str, ...] = ()
    # Whether the qubits are a gate's, and so a tuple if they are few.
    is_operand: bool = False

    @property
    def text(self) -> str:
        qubits = ir.operand_of(self.qubits) if self.is_operand else listed(self.qubits)
        return tupled([qubits, listed(self.bits)]) if self.bits else qubits

    @property
    def type(self) -> str:
        is_tuple = self.is_operand and len(self.qubits) <= ir.MAX_TUPLE
        qubits = tupled(["Qubit"] * len(self.qubits)) if is_tuple else _sized("Qubit", self.qubits)
        return tupled([qubits, _sized("Bit", self.bits)]) if self.bits else qubits


def write(circuit: ir.Circuit, names: Names) -> str:
    """The text of the program. Raises TooLargeError. It must have room to recurse."""
    writer = _Writer(names, (*circuit.qubits, *circuit.bits))
    for name, gate in circuit.gates.items():
        operand = _State(gate.qubits, is_operand=True)
        writer.function(name, gate.parameters, operand, gate.body, operand)
    body, final = lifetimes.final_measurements(circuit.body)
    body = lifetimes.consuming(body, final.values())
    body = lifetimes.with_bits_cleared(body, set(circuit.parameters))
    start = _State(circuit.qubits)
    end = writer.after(start, body)
    # A bit that is only tested is 0 throughout, and `main` says so itself.
    outcome = (ir.Uses(*circuit.body).writes.keys() & circuit.bits) - final.keys()
    end = end._replace(bits=tuple(bit for bit in end.bits if bit in outcome))
    writer.function(CIRCUIT, circuit.parameters, start, body, end)
    writer.main(circuit, end, final)
    return "\n".join(writer.declarations)


class _Writer:
    def __init__(self, names: Names, wires: Sequence[str]) -> None:
        self.declarations: list[str] = []
        self._names = names
        self._rank = {wire: index for index, wire in enumerate(wires)}
        self._length = 0

    def after(self, state: _State, block: ir.Block) -> _State:
        qubits, bits = dict.fromkeys(state.qubits), dict.fromkeys(state.bits)
        for statement in block:
            if isinstance(statement, ir.Measure) and not statement.keeps:
                del qubits[statement.qubit]
            elif isinstance(statement, ir.Prepare):
                qubits[statement.qubit] = None
            if not isinstance(statement, ir.Apply):
                bits |= ir.Uses(statement).writes
        if state.is_operand:
            return state
        return _State(self._in_order(qubits), self._in_order(bits))

    def function(
        self, name: str, parameters: Sequence[str], start: _State, body: ir.Block, end: _State
    ) -> None:
        uses = ir.Uses(*body)
        # Each part names every qubit and bit, so wider circuits have longer parts.
        length = max(MAX_PART_LENGTH, 2 * (len(start.qubits) + len(uses.writes)))
        if len(body) <= length:
            self._straight(name, parameters, start, body, end)
            return
        stages, state = [], start
        for number, first in enumerate(range(0, len(body), length), 1):
            part, block = (
                self._names.definition(f"{name}Part{number}"),
                body[first : first + length],
            )
            reads = ir.Uses(*block).reads
            own = [parameter for parameter in parameters if parameter in reads]
            following = self.after(state, block) if first + length < len(body) else end
            self._straight(part, own, state, block, following)
            stages.append(f"|> {' '.join([part, *_arguments(own)])}")
            state = following
        head = [name, *_patterns(parameters, uses.reads), start.text]
        self._define(head, _type(parameters, start, uses, end), [start.text, *indented(stages)])

    def main(self, circuit: ir.Circuit, end: _State, final: dict[str, str]) -> None:
        arguments = _arguments(circuit.parameters)
        applied = " ".join([CIRCUIT, *arguments])
        fresh = f"qubits {len(circuit.qubits)}"
        result = _sized("Bit", circuit.bits)
        if not end.bits and not final:
            result, lines = _sized("Qubit", end.qubits), [f"{fresh} |> {applied} |> reverse"]
        elif not end.bits and tuple(map(final.get, circuit.bits)) == end.qubits:
            lines = [f"{fresh} |> {applied} |> measureAll |> reverse"]
        else:
            bindings, outcome = self._readout(circuit.bits, end, final)
            lines = let([f"{end.text} = {applied} ({fresh})", *bindings], outcome)
        type_ = " -> ".join([*_parameter_types(circuit.parameters), result])
        comment = "-- An outcome reads as in Qiskit, with the first bit on the right.\n"
        self._define([MAIN, *arguments], type_, lines, comment)

    def _readout(
        self, bits: Sequence[str], end: _State, final: dict[str, str]
    ) -> tuple[list[str], str]:
        """The bindings that measure or discard what is left, and the outcome."""
        holders: dict[str, str] = {}
        for bit in self._in_order(final):
            holders.setdefault(final[bit], bit)
        bindings = []
        if holders:
            bindings.append(f"{listed(holders.values())} = measureAll {listed(holders)}")
        if others := [qubit for qubit in end.qubits if qubit not in holders]:
            bindings.append(f"_ = discard {ir.operand_of(others)}")
        values = {bit: bit for bit in end.bits} | {b: holders[q] for b, q in final.items()}
        return bindings, listed(values.get(bit, "0") for bit in reversed(bits))

    def _straight(
        self, name: str, parameters: Sequence[str], start: _State, body: ir.Block, end: _State
    ) -> None:
        uses = ir.Uses(*body)
        head = [name, *_patterns(parameters, uses.reads), start.text]
        is_flat = not any(isinstance(statement, ir.While | ir.For) for statement in body)
        lines = let(bindings_of(body), end.text)
        self._define(head, _type(parameters, start, uses, end), lines, is_laid_out=is_flat)

    def _define(
        self,
        head: Sequence[str],
        type_: str,
        body: Sequence[str],
        comment: str = "",
        *,
        is_laid_out: bool = True,
    ) -> None:
        signature = [f"{head[0]} : {type_}"]
        left = f"{' '.join(head)} ="
        definition = [left, *indented(body)] if body[1:] else [f"{left} {body[0]}"]
        self._require_room(sum(map(len, definition)))
        text = f"{comment}{_formatted(signature, True)}\n{_formatted(definition, is_laid_out)}\n"
        self._require_room(len(text))
        self._length += len(text) + 1
        self.declarations.append(text)

    def _require_room(self, length: int) -> None:
        if self._length + length > MAX_FILE_LENGTH:
            raise TooLargeError(f"the source would be longer than {MAX_FILE_LENGTH:,} characters")

    def _in_order(self, wires: Collection[str]) -> tuple[str, ...]:
        """The bits of variables and loops, which are none of the circuit's, come last."""
        return tuple(sorted(wires, key=lambda wire: self._rank.get(wire, len(self._rank))))


def _formatted(lines: Sequence[str], is_laid_out: bool) -> str:
    """Most definitions are written in the formatter's style, and need not be parsed for it."""
    text = "\n".join(lines)
    if is_laid_out and text.isascii() and max(map(len, lines)) <= WIDTH:
        return text
    parsed = parse_declaration(text)
    if parsed.problem or not parsed.declaration:
        raise TooLargeError("an expression in the circuit nests too deeply")
    formatted = format_declaration(text, tokenize(text), parsed.declaration, "\n")
    return text if isinstance(formatted, Declined) else formatted


def _type(parameters: Sequence[str], start: _State, uses: ir.Uses, end: _State) -> str:
    is_unitary = not (uses.measures or uses.resets or uses.writes or start.bits or end.bits)
    function = [f"Unitary {start.type}"] if is_unitary else [start.type, end.type]
    return " -> ".join([*_parameter_types(parameters), *function])


def _sized(element: str, items: Collection[str]) -> str:
    return f"[{element}; {len(items)}]"


def _parameter_types(parameters: Sequence[str]) -> list[str]:
    if len(parameters) > ir.MAX_SEPARATE_PARAMETERS:
        return [_sized("Float", parameters)]
    return ["Float"] * len(parameters)


def _arguments(parameters: Sequence[str]) -> Sequence[str]:
    return [listed(parameters)] if len(parameters) > ir.MAX_SEPARATE_PARAMETERS else parameters


def _patterns(parameters: Sequence[str], reads: Collection[str]) -> Sequence[str]:
    return _arguments([name if name in reads else f"_{name}" for name in parameters])
