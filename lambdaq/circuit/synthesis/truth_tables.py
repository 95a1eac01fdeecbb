"""Truth-table synthesis: the ways to write an oracle or a permutation from its function's table.

An oracle is an exclusive or of products. The majority of a, b and c is bc ^ ac ^ ab, so its oracle
onto y is

    Toffoli b c y; Toffoli a c y; Toffoli a b y

The products may share their Toffolis, or the whole may be written as rotations.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from lambdaq.circuit.synthesis.diagonals import diagonal_gates
from lambdaq.circuit.synthesis.esop import esops
from lambdaq.circuit.synthesis.permutations import permutation_ways
from lambdaq.circuit.synthesis.prices import Budget
from lambdaq.circuit.synthesis.product_trees import Term, separate_gates, shared_gates
from lambdaq.logic.arrays import BitRows, bits_of, table_of
from lambdaq.quantum.operations import Apply, Classical, Control, Permutation, X

# With more inputs and controls, the angles are so small that a transpiler may take them for none.
_MAX_DIAGONAL_QUBITS = 12


def table_ways(
    operator: Classical, width: int, controls: Sequence[Control], budget: Budget
) -> Iterator[Iterable[Apply]]:
    """Ways to write the operator on the wires 0 to width - 1, with scratch after its controls.

    Each is worked out only as it is read, and one that cannot meet the budget may be left out.
    """
    table = table_of(function := operator.function)
    if isinstance(operator, Permutation):
        yield from permutation_ways(table, controls, budget)
        return
    tables = bits_of(table, function.outputs)
    outputs, scratch = range(function.inputs, width), width + len(controls)
    for esop in esops(tables, budget.max_gates):
        terms = [
            Term((*controls, *product), tuple([outputs[row] for row in rows] if outputs else []))
            for product, rows in esop.items()
        ]
        yield shared_gates(terms, scratch)
        yield separate_gates(terms)
    if budget.rotations:
        yield from _diagonal_ways(tables, outputs, controls, scratch)


def _diagonal_ways(
    tables: BitRows, outputs: Sequence[int], controls: Sequence[Control], scratch: int
) -> Iterator[Iterable[Apply]]:
    """Each control doubles the gates, so several may first be gathered into one."""
    max_controls = _MAX_DIAGONAL_QUBITS - (tables.shape[1].bit_length() - 1)
    if controls[1:] and max_controls >= 1:
        gather = [Apply(X, (scratch,), tuple(controls))]
        yield chain(gather, diagonal_gates(tables, outputs, [scratch]), gather)
    if len(controls) <= max_controls:
        yield diagonal_gates(tables, outputs, [control.wire for control in controls])
