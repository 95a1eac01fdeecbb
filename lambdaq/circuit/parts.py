"""Separates the parts of a circuit that share no qubit and no bit."""

from collections import defaultdict
from dataclasses import replace

import rustworkx

from lambdaq.circuit.ir import Circuit, Conditional, Instruction, Measure, walk
from lambdaq.quantum.operations import Barrier


def independent_parts(circuit: Circuit, width: int) -> list[Circuit]:
    """The parts, on the same qubits as before. Small ones stay together, up to `width` qubits."""
    steps = [(step, _nodes(step, circuit)) for step in circuit.instructions]
    graph: rustworkx.PyGraph[None, None] = rustworkx.PyGraph(multigraph=False)
    graph.extend_from_edge_list(
        [
            # A barrier joins nothing. Each part gets its share of it.
            (node if isinstance(step, Barrier) else nodes[0], node)
            for step, nodes in steps
            for node in nodes
        ]
    )
    part_of: dict[int, int] = {}
    part = filled = 0
    for component in sorted(rustworkx.connected_components(graph), key=min):
        qubits = sum(node < circuit.qubit_count for node in component)
        if filled and filled + qubits > width:
            part, filled = part + 1, 0
        filled += qubits
        part_of.update(dict.fromkeys(component, part))
    parts: dict[int, list[Instruction]] = defaultdict(list)
    for step, nodes in steps:
        if isinstance(step, Barrier):
            for part in {part_of[qubit] for qubit in nodes}:
                parts[part].append(Barrier(tuple(q for q in nodes if part_of[q] == part)))
        elif nodes:
            parts[part_of[nodes[0]]].append(step)
    return [
        replace(
            circuit,
            instructions=tuple(instructions),
            result=tuple(b for b in circuit.result if part_of[circuit.qubit_count + b] == part),
        )
        for part, instructions in parts.items()
    ]


def _nodes(instruction: Instruction, circuit: Circuit) -> list[int]:
    """Its qubits, and its bits numbered after the last qubit."""
    nodes: list[int] = []
    for step in walk([instruction]):
        if isinstance(step, Measure | Conditional):
            nodes.append(circuit.qubit_count + step.bit)
        if not isinstance(step, Conditional):
            nodes += step.wires
    return nodes
