"""Rewrites a circuit's conditions as hardware takes them: flat, on one bit, and around gates only.

A measurement in a branch is made whichever way the branch goes: of the branch's own qubit, or of a
fresh one into which the branch has swapped it. A branch in a branch gets the AND of their bits.

Qiskit's importer takes no classical expression, so a function of several bits is computed on a
scratch qubit and measured. An XOR is a conditional X for each bit, and an AND is three gates:

    if a: H s; if b: Z s; if a: H s          since H Z H is X, and H H and Z do nothing to |0>
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, assert_never

from lambdaq.base.source import Location
from lambdaq.circuit.ir import Compute, Measure, Noise, Reset
from lambdaq.circuit.virtual import (
    CallEnd,
    VirtualBranch,
    VirtualCircuit,
    VirtualLoop,
    is_straight_line,
    loops_in,
    wires_made,
    wires_used,
    with_parts,
)
from lambdaq.logic.network import FALSE, TRUE, Literal, NetworkBuilder
from lambdaq.quantum.operations import SWAP, Allocate, Apply, Barrier, Release, Standard, X

_H, _Z = Standard("H"), Standard("Z")
# An AND's operand of more bits than this gets a bit of its own.
_MAX_OPERAND_BITS = 6
_MAX_DRAWN_TESTS = 4
_NESTING = (VirtualBranch, VirtualLoop, Compute, Measure, Reset)


class FreshNames(NamedTuple):
    """Where fresh wires and bits come from."""

    new_wire: Callable[[], int]
    new_bit: Callable[[], int]


def flat_conditions(
    circuit: VirtualCircuit,
    inputs: Iterable[int],
    result: Collection[int],
    names: FreshNames,
    *,
    to_draw: bool = False,
) -> VirtualCircuit:
    """The circuit with each condition on one bit, and no Compute.

    `to_draw` leaves a short AND as a test of each bit, which reads better.
    """
    if is_straight_line(circuit):
        return circuit
    flattening = _Flattening(inputs, result, names, to_draw)
    return _with_bits(flattening.block(circuit), flattening.new_names)


def _with_bits(circuit: VirtualCircuit, names: Mapping[int, int]) -> VirtualCircuit:
    renamed: VirtualCircuit = []
    for step in circuit:
        if isinstance(step, VirtualBranch | VirtualLoop):
            step = with_parts(step, lambda part: _with_bits(part, names))
        if isinstance(step, VirtualBranch | VirtualLoop | Measure) and step.bit in names:
            step = replace(step, bit=names[step.bit])
        renamed.append(step)
    return renamed


class _Parity(NamedTuple):
    """The XOR of some bits, or its negation."""

    bits: Sequence[int]
    is_negated: int


class _Flattening:
    """The rewriting of one circuit. A `guard` is the literal that holds on the path to a step."""

    def __init__(
        self, inputs: Iterable[int], result: Collection[int], names: FreshNames, to_draw: bool
    ) -> None:
        # The bits that turn out to be bits of the result, which then need no copy.
        self.new_names: dict[int, int] = {}
        self._result = set(result)
        self._names = names
        self._to_draw = to_draw
        self._network = NetworkBuilder()
        self._literals: dict[int, Literal] = {}
        # For a node of the network, the bit that holds it: measured, or computed on the way here.
        self._measured: dict[Literal, int] = {}
        self._computed: dict[Literal, int] = {}
        self._terms: dict[Literal, frozenset[Literal]] = {FALSE: frozenset()}
        self._in_being = set(inputs)
        self._written: VirtualCircuit = []
        self._site: Location | None = None

    def block(self, circuit: VirtualCircuit) -> VirtualCircuit:
        outer, self._written = self._written, []
        self._add(circuit, TRUE)
        written, self._written = self._written, outer
        return written

    def _add(self, circuit: VirtualCircuit, guard: Literal) -> set[int]:
        """Writes the steps under the guard, and gives the wires that they make."""
        made: set[int] = set()
        gates: VirtualCircuit = []
        site = self._site

        def flush() -> None:
            self._site = site
            self._branch(guard, gates[:], [])
            gates.clear()

        for step in circuit:
            match step:
                case CallEnd():
                    pass
                case Compute():
                    self._compute(step)
                case Allocate(wire):
                    if guard == TRUE or wire not in self._in_being:
                        self._written.append(step)
                        self._in_being.add(wire)
                        made.add(wire)
                case Release(wire):
                    if guard == TRUE or wire in made:
                        flush()
                        self._written.append(step)
                        self._in_being.discard(wire)
                case Measure(wire) | Reset(wire) if guard != TRUE and wire not in made:
                    self._make([spare := self._names.new_wire()])
                    gates.append(Apply(SWAP, (wire, spare)))
                    flush()
                    if isinstance(step, Measure):
                        self._written.append(Measure(spare, step.bit, step.site))
                case Measure() | Reset():
                    flush()
                    self._written.append(step)
                case VirtualBranch():
                    flush()
                    made |= self._add_branch(step, guard)
                case VirtualLoop():
                    flush()
                    self._add_loop(step, guard)
                case Apply() | Barrier() | Noise():
                    self._make(step.wires)
                    (self._written if guard == TRUE else gates).append(step)
                case _:
                    assert_never(step)
        flush()
        return made

    def _make(self, wires: Iterable[int]) -> None:
        """Those that are not yet in being. A swap may be the first to mention a wire."""
        fresh = [wire for wire in wires if wire not in self._in_being]
        self._written += map(Allocate, fresh)
        self._in_being.update(fresh)

    def _add_branch(self, branch: VirtualBranch, guard: Literal) -> set[int]:
        self._site, holds = branch.site, self._literal(branch.bit)
        then, otherwise = branch.then, branch.otherwise
        if guard == TRUE and all(map(_is_plain, (then, otherwise))):
            self._in_being.update(wires_used([branch]))
            self._branch(holds, then, otherwise)
            return set()
        if in_loops := wires_made([*loops_in(then)]):
            # A loop stays in its branch, so what it makes is not made for the other side.
            self._make(wire for wire in wires_used(otherwise) if wire in in_loops)
        made = self._add(then, self._network.both(guard, holds))
        self._site = branch.site
        return made | self._add(otherwise, self._network.both(guard, holds ^ 1))

    def _add_loop(self, loop: VirtualLoop, guard: Literal) -> None:
        before = dict(self._computed)
        # Each turn makes them anew, even if the other side of a branch has made them too.
        self._in_being -= wires_made([loop])
        outer, self._written = self._written, []
        self._add(loop.body, TRUE)
        self._site = loop.site
        bit, is_negated = self._bit(self._literal(loop.bit))
        body, self._written = self._written, outer
        after = dict(self._computed)
        flat = VirtualLoop(body, bit, loop.value ^ is_negated, self.block(loop.back), loop.site)
        self._computed = after if guard == TRUE else before
        self._branch(guard, [flat], [])

    def _branch(self, holds: Literal, then: VirtualCircuit, otherwise: VirtualCircuit) -> None:
        if holds <= TRUE or not (then or otherwise):
            self._written += then if holds else otherwise
        elif (
            self._to_draw
            and not (then if holds & 1 else otherwise)
            and (tests := self._tests(holds & ~1))
        ):
            nested = then or otherwise
            for bit, is_negated in tests:
                nested = [self._on(bit, is_negated, nested)]
            self._written += nested
        else:
            bit, is_negated = self._bit(holds)
            self._written.append(self._on(bit, is_negated, then, otherwise))

    def _on(
        self,
        bit: int,
        is_negated: int,
        then: VirtualCircuit,
        otherwise: VirtualCircuit | None = None,
    ) -> VirtualBranch:
        sides = (otherwise or [], then) if is_negated else (then, otherwise or [])
        return VirtualBranch(bit, *sides, self._site)

    def _tests(self, product: Literal) -> list[tuple[int, int]]:
        """Its factors, if they are a few measured bits."""
        tests, pending = list[tuple[int, int]](), [product]
        while pending and len(tests) + len(pending) <= _MAX_DRAWN_TESTS:
            gate = self._network.gate(literal := pending.pop())
            if not gate:
                tests.append((self._measured[literal & ~1], literal & 1))
            elif gate.is_and and not literal & 1:
                pending += gate[1:]
            else:
                return []
        return [] if pending else tests

    # Bits

    def _literal(self, bit: int) -> Literal:
        if bit not in self._literals:
            self._literals[bit] = literal = self._network.new_input()
            self._measured[literal] = bit
        return self._literals[bit]

    def _compute(self, step: Compute) -> None:
        inputs = [self._literal(bit) for bit in step.inputs]
        (self._literals[step.bit],) = self._network.embed(step.function, inputs)
        if step.bit not in self._result:
            return
        literal = self._literals[step.bit]
        holder = self._measured.get(literal, self._computed.get(literal))
        if holder is None or holder in self._result or holder in self.new_names:
            self._measure(literal, step.bit)
        else:
            self.new_names[holder] = step.bit

    def _bit(self, literal: Literal) -> tuple[int, int]:
        """A bit that holds the literal, or else its negation, and which."""
        node = literal & ~1
        if node not in self._measured and node not in self._computed:
            self._measure(node, bit := self._names.new_bit())
            self._computed[node] = bit
        return self._measured[node] if node in self._measured else self._computed[node], literal & 1

    def _measure(self, literal: Literal, bit: int) -> None:
        gates: list[tuple[Standard, _Parity]] = [(X, _Parity((), literal & 1))]
        for term in self._summands(literal):
            gate = self._network.gate(term)
            if not gate or term in self._computed:
                gates.append((X, _Parity([self._bit(term)[0]], 0)))
                continue
            a, b = sorted([self._operand(gate.left), self._operand(gate.right)], key=_length)
            gates += (_H, a), (_Z, b), (_H, a)
        self._written.append(Allocate(scratch := self._names.new_wire()))
        for operator, (bits, is_negated) in gates:
            applied = Apply(operator, (scratch,))
            self._written += [
                self._on(b, is_negated and not k, [applied]) for k, b in enumerate(bits)
            ]
            self._written += [applied] * (is_negated and not bits)
        self._written.append(Measure(scratch, bit, self._site))

    def _operand(self, literal: Literal) -> _Parity:
        terms = self._summands(literal)
        terms = [literal] if len(terms) > _MAX_OPERAND_BITS else terms
        return _Parity([self._bit(term)[0] for term in terms], literal & 1)

    def _summands(self, literal: Literal) -> list[Literal]:
        """The inputs and ANDs whose XOR its node is, or the node itself if a bit holds that."""
        node = literal & ~1
        return [node] if node in self._computed else sorted(self._terms_of(node))

    def _terms_of(self, node: Literal) -> frozenset[Literal]:
        if node not in self._terms:
            gate = self._network.gate(node)
            self._terms[node] = (
                self._terms_of(gate.left) ^ self._terms_of(gate.right)
                if gate and not gate.is_and
                else frozenset([node])
            )
        return self._terms[node]


def _length(parity: _Parity) -> int:
    return len(parity.bits)


def _is_plain(side: VirtualCircuit) -> bool:
    return not any(isinstance(step, _NESTING) for step in side)
