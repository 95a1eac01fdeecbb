"""Boolean networks: graphs of XORs and ANDs with shared nodes, known as XAGs.

Node 0 is false, the inputs come next, and each gate follows its operands. A *literal* is twice a
node, plus one if it is negated. So the literals 0 and 1 are the bits 0 and 1, and `x ^ 1` is not x.

A full adder's carry is `c ^ (a ^ c) & (b ^ c)`. With the inputs 2, 4 and 6 that is

    8 = XOR 2 6;  10 = XOR 4 6;  12 = AND 8 10;  14 = XOR 6 12
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple, TypeAlias

Literal: TypeAlias = int
FALSE, TRUE = 0, 1
GATES_PER_REPORT = 2_000


class Gate(NamedTuple):
    """An AND, or else an XOR."""

    is_and: bool
    left: Literal
    right: Literal


@dataclass(frozen=True, eq=False)
class Network:
    """A function of `inputs` bits, whose outputs are the `roots`. Each gate leads to a root."""

    inputs: int
    gates: Sequence[Gate]
    roots: Sequence[Literal]

    @property
    def outputs(self) -> int:
        return len(self.roots)

    def gate(self, node: int) -> Gate | None:
        """None for an input, and for the constant."""
        return self.gates[node - self.inputs - 1] if node > self.inputs else None

    def run(self, columns: Sequence[int], cases: int) -> list[int]:
        """The outputs for many cases at once. Bit k of a column is its value in case k."""
        masks = 0, (1 << cases) - 1
        values = [0, *columns]
        for (is_and, left, right), spent in zip(self.gates, self._last_read_by, strict=True):
            a, b = values[left >> 1], values[right >> 1]
            values.append((a ^ masks[left & 1]) & (b ^ masks[right & 1]) if is_and else a ^ b)
            for node in spent:
                values[node] = 0
        return [values[root >> 1] ^ masks[root & 1] for root in self.roots]

    @cached_property
    def _last_read_by(self) -> list[set[int]]:
        """For each gate, the nodes whose columns can then be let go."""
        needed = {root >> 1 for root in self.roots}
        spent = []
        for _, left, right in reversed(self.gates):
            spent.append({left >> 1, right >> 1} - needed)
            needed |= spent[-1]
        return spent[::-1]


class NetworkBuilder:
    """A network as it grows. No gate is made twice, nor one that a simple rule makes needless."""

    def __init__(self, on_growth: Callable[[], None] = lambda: None) -> None:
        """`on_growth` is called after every GATES_PER_REPORT gates, and may raise to stop."""
        self._on_growth = on_growth
        # None for the constant and for each input.
        self._nodes: list[Gate | None] = [None]
        self._made: dict[Gate, Literal] = {}

    def __len__(self) -> int:
        return len(self._nodes)

    def new_input(self) -> Literal:
        self._nodes.append(None)
        return 2 * len(self._nodes) - 2

    def gate(self, literal: Literal) -> Gate | None:
        """None for an input, and for a constant."""
        return self._nodes[literal >> 1]

    def xor(self, a: Literal, b: Literal) -> Literal:
        negated = (a ^ b) & 1
        a, b = (a & ~1, b & ~1) if a < b else (b & ~1, a & ~1)
        if a in (FALSE, b):
            return a ^ b ^ negated
        if (inner := self._nodes[b >> 1]) and not inner.is_and and a in inner[1:]:
            return inner.left ^ inner.right ^ a ^ negated
        if inner and inner.is_and and (other := self._nodes[a >> 1]) and other.is_and:
            # The products of x or not x with y or not y differ by no more than x and y.
            (_, x, y), (_, u, v) = inner, other
            if max(x ^ u, y ^ v) <= 1:
                return self.xor(x * (y ^ v), v * (x ^ u)) ^ negated
        return self._gate(Gate(False, a, b)) ^ negated

    def both(self, a: Literal, b: Literal) -> Literal:
        a, b = (a, b) if a < b else (b, a)
        if a in (FALSE, b ^ 1):
            return FALSE
        if a in (TRUE, b):
            return b
        if (inner := self._nodes[b >> 1]) and inner.is_and:
            if a ^ 1 in inner[1:]:
                return a if b & 1 else FALSE
            if a in inner[1:]:
                return self.both(a, inner.left ^ inner.right ^ a ^ 1) if b & 1 else b
        return self._gate(Gate(True, a, b))

    def either(self, a: Literal, b: Literal) -> Literal:
        if self._exclude(a, b):
            return self.xor(a, b)
        return self.both(a ^ 1, b ^ 1) ^ 1

    def all(self, literals: Iterable[Literal]) -> Literal:
        return reduce(self.both, literals, TRUE)

    def select(self, condition: Literal, then: Literal, otherwise: Literal) -> Literal:
        """A multiplexer, which takes one AND at most."""
        if condition <= TRUE:
            return then if condition else otherwise
        then = {condition: TRUE, condition ^ 1: FALSE}.get(then, then)
        otherwise = {condition: FALSE, condition ^ 1: TRUE}.get(otherwise, otherwise)
        if then <= TRUE:
            return (
                self.either(condition, otherwise) if then else self.both(condition ^ 1, otherwise)
            )
        if otherwise <= TRUE:
            return self.either(condition ^ 1, then) if otherwise else self.both(condition, then)
        return self.xor(otherwise, self.both(condition, self.xor(then, otherwise)))

    def embed(self, network: Network, inputs: Sequence[Literal]) -> list[Literal]:
        """The network's outputs, with these literals as its inputs."""
        nodes = [FALSE, *inputs]
        for is_and, left, right in network.gates:
            join = self.both if is_and else self.xor
            nodes.append(join(nodes[left >> 1] ^ left & 1, nodes[right >> 1] ^ right & 1))
        return [nodes[root >> 1] ^ root & 1 for root in network.roots]

    def network(self, inputs: Sequence[Literal], roots: Sequence[Literal]) -> Network:
        """The roots as a function of these inputs, which must be all that they depend on."""
        names = {0: FALSE} | {literal >> 1: 2 * k for k, literal in enumerate(inputs, 1)}
        gates = []
        for node in self._cone(roots):
            if gate := self._nodes[node]:
                left, right = [names[operand >> 1] | operand & 1 for operand in gate[1:]]
                gates.append(Gate(gate.is_and, left, right))
                names[node] = 2 * (len(inputs) + len(gates))
        return Network(len(inputs), gates, [names[root >> 1] | root & 1 for root in roots])

    def inputs_of(self, roots: Iterable[Literal]) -> list[Literal]:
        """Those that the roots depend on."""
        return [2 * node for node in self._cone(roots) if node and not self._nodes[node]]

    def _cone(self, roots: Iterable[Literal]) -> list[int]:
        """The nodes that the roots depend on, in order."""
        found: set[int] = set()
        pending = [root >> 1 for root in roots]
        while pending:
            if (node := pending.pop()) not in found:
                found.add(node)
                if gate := self._nodes[node]:
                    pending += (gate.left >> 1, gate.right >> 1)
        return sorted(found)

    def _exclude(self, a: Literal, b: Literal) -> bool:
        """Whether they are ANDs of opposite literals, and so are never both true."""
        first, second = self._nodes[a >> 1], self._nodes[b >> 1]
        if (a | b) & 1 or not (first and first.is_and and second and second.is_and):
            return False
        return first.left ^ 1 in second[1:] or first.right ^ 1 in second[1:]

    def _gate(self, gate: Gate) -> Literal:
        literal = self._made.setdefault(gate, 2 * len(self._nodes))
        if literal == 2 * len(self._nodes):
            self._nodes.append(gate)
            if not len(self._made) % GATES_PER_REPORT:
                self._on_growth()
        return literal
