"""Writes a Boolean network as Toffolis on scratch qubits, which are returned to zero.

This is Bennett's compute, copy, uncompute, with XORs done in place as in Meuli, Soeken and De
Micheli, "Xor-And-Inverter Graphs for Quantum Compilation" (2022). An AND gets a qubit. Any other
value is the parity of some qubits, and CNOTs *fold* it into one of them when it is wanted there.
A fold is left standing, since the next AND often needs the same. So `y ^= (a ^ c) & (b ^ c) & d` is

    CNOT c a; CNOT c b; X on y where a, b and d are 1; CNOT c b; CNOT c a

What has been done forms a stack. After each term of an output, the ANDs that no later term needs
are taken off it, and their qubits are free again.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from lambdaq.logic.functions import InversePair
from lambdaq.logic.network import TRUE, Literal, Network
from lambdaq.quantum.operations import SWAP, Apply, Control, Standard, X

_MINUS = Standard("Phase", (math.pi,))
# Stands among a value's wires for the constant 1.
_ONE = -1


def xor_gates(
    network: Network,
    inputs: Sequence[int],
    outputs: Sequence[int | None],
    controls: Sequence[Control],
    scratch: int,
) -> list[Apply]:
    """Flips each output where its root is 1, or for None the sign. Scratch wires start there."""
    return _Synthesis(network, inputs, scratch).gates(outputs, tuple(controls))


def permutation_gates(pair: InversePair, controls: Sequence[Control], scratch: int) -> list[Apply]:
    """Takes x, 0 to x, f(x), then to f(x), x, and clears x with the inverse."""
    register, copy = range(pair.inputs), range(scratch, scratch + pair.inputs)
    return [
        *xor_gates(pair.forward, register, copy, controls, copy.stop),
        *[Apply(SWAP, wires, tuple(controls)) for wires in zip(register, copy, strict=True)],
        *xor_gates(pair.backward, register, copy, controls, copy.stop),
    ]


class _Term(NamedTuple):
    """A product of literals, to be added to an output."""

    output: int
    factors: Sequence[Literal]


def _terms(network: Network) -> Iterator[_Term]:
    """The outputs as sums of products. A node that is read only there then needs no qubit."""
    operands = [operand for gate in network.gates for operand in gate[1:]]
    readers = Counter(literal >> 1 for literal in (*operands, *network.roots))

    def leaves(root: Literal, is_and: bool) -> Iterator[Literal]:
        pending = [root]
        while pending:
            gate = network.gate((literal := pending.pop()) >> 1)
            if gate and gate.is_and == is_and and readers[literal >> 1] == 1 and not literal & 1:
                pending += (gate.right, gate.left)
            else:
                yield literal

    for output, root in enumerate(network.roots):
        if root & 1:
            yield _Term(output, ())
        for summand in leaves(root & ~1, False) if root > TRUE else ():
            yield _Term(output, list(leaves(summand, True)))


class _Parities:
    """For each node that is still to be read, the wires whose parity it is."""

    def __init__(self) -> None:
        self.wires: dict[int, set[int]] = {}
        self._nodes: dict[int, set[int]] = defaultdict(set)

    def add(self, node: int, wires: set[int]) -> None:
        self.wires[node] = wires
        for wire in wires:
            self._nodes[wire].add(node)

    def remove(self, node: int) -> None:
        for wire in self.wires.pop(node):
            self._nodes[wire].remove(node)

    def users(self, wire: int) -> int:
        return len(self._nodes[wire])

    def after_cnot(self, control: int, target: int) -> None:
        for node in self._nodes[target]:
            self.wires[node] ^= {control}
        self._nodes[control] ^= self._nodes[target]


class _Computed(NamedTuple):
    """On the stack: a node and its wire, if it has one, and the gates that led up to it."""

    node: int
    wire: int | None
    gates: list[Apply]


class _Synthesis:
    """The writing of one network."""

    def __init__(self, network: Network, inputs: Sequence[int], scratch: int) -> None:
        self._network = network
        self._terms = list(_terms(network))
        self._next_wire = scratch
        self._gates: list[Apply] = []
        self._stack = [_Computed(0, None, [])]
        self._parities = _Parities()
        # How often each node has still to be read, and the last term that depends on it.
        self._reads: Counter[int] = Counter()
        self._last_term: dict[int, int] = {}
        self._plan()
        for node, wire in enumerate(inputs, 1):
            if self._reads[node]:
                self._parities.add(node, {wire})

    def gates(self, outputs: Sequence[int | None], controls: tuple[Control, ...]) -> list[Apply]:
        for index, (output, factors) in enumerate(self._terms):
            for node in self._missing(factors):
                self._compute(node)
            target = outputs[output]
            flip = Apply(_MINUS, (), controls) if target is None else Apply(X, (target,), controls)
            self._gates += [flip.controlled(product) for product in self._products(factors)]
            self._have_read(factors)
            while self._stack[1:] and self._last_term[self._stack[-1].node] <= index:
                self._uncompute()
        self._uncompute()
        return self._gates

    def _plan(self) -> None:
        for index, term in reversed(list(enumerate(self._terms))):
            pending = list(term.factors)
            while pending:
                self._reads[node := pending.pop() >> 1] += 1
                if node not in self._last_term:
                    self._last_term[node] = index
                    pending += (self._network.gate(node) or ())[1:]

    def _missing(self, literals: Iterable[Literal]) -> list[int]:
        """The nodes to compute for them. Those that are needed longest go deepest in the stack."""
        found: set[int] = set()
        pending = list(literals)
        while pending:
            if (node := pending.pop() >> 1) not in found and node not in self._parities.wires:
                found.add(node)
                pending += (self._network.gate(node) or ())[1:]
        return sorted(found, key=lambda node: (-self._last_term[node], node))

    def _compute(self, node: int) -> None:
        gate = self._network.gate(node)
        assert gate
        operands = gate[1:]
        if not gate.is_and:
            self._parities.add(node, self._wires(gate.left) ^ self._wires(gate.right))
            self._have_read(operands)
            if self._reads[node] > 1 and self._parities.wires[node] - {_ONE}:
                self._fold(node, ())
            return
        self._stack.append(_Computed(node, wire := self._next_wire, []))
        self._next_wire += 1
        for product in self._products(operands):
            # Turning a control over once serves both the Toffoli and its undoing.
            for control in product:
                if not control.value:
                    self._cnot(_ONE, control.wire)
            self._do(Apply(X, (wire,), tuple([Control(control.wire) for control in product])))
        self._parities.add(node, {wire})
        self._have_read(operands)

    def _uncompute(self) -> None:
        _, wire, gates = self._stack.pop()
        for gate in reversed(gates):
            self._gates.append(gate)
            if len(gate.controls) < 2:
                control = gate.controls[0].wire if gate.controls else _ONE
                self._parities.after_cnot(control, gate.targets[0])
        self._next_wire -= wire is not None

    def _products(self, factors: Sequence[Literal]) -> list[list[Control]]:
        """Conditions on wires, an odd number of which hold just where all the factors do."""
        if len(factors) == 1:
            return [[] if w == _ONE else [Control(w)] for w in sorted(self._wires(factors[0]))]
        values = {_ONE: 1}
        for factor in factors:
            if (wires := self._wires(factor)) <= values.keys():
                # It follows from the earlier factors, or contradicts them.
                if not sum(values[wire] for wire in wires) % 2:
                    return []
                continue
            wire = self._fold(factor >> 1, values)
            values[wire] = int(_ONE not in self._wires(factor))
        return [[Control(wire, value) for wire, value in values.items() if wire != _ONE]]

    def _fold(self, node: int, kept: Iterable[int]) -> int:
        """Brings the node, or its negation, onto the wire that the fewest other nodes need."""
        wires = self._parities.wires[node] - {_ONE}
        pivot = min(wires.difference(kept), key=lambda wire: (self._parities.users(wire), -wire))
        for wire in sorted(wires - {pivot}):
            self._cnot(wire, pivot)
        return pivot

    def _cnot(self, control: int, target: int) -> None:
        self._do(Apply(X, (target,), () if control == _ONE else (Control(control),)))
        self._parities.after_cnot(control, target)

    def _do(self, gate: Apply) -> None:
        self._gates.append(gate)
        self._stack[-1].gates.append(gate)

    def _wires(self, literal: Literal) -> set[int]:
        wires = self._parities.wires[literal >> 1]
        return wires ^ {_ONE} if literal & 1 else wires

    def _have_read(self, literals: Iterable[Literal]) -> None:
        for literal in literals:
            self._reads[node := literal >> 1] -= 1
            if not self._reads[node]:
                self._parities.remove(node)
