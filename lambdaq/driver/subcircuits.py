"""Builds an entry's circuit with its calls as boxes, to count it or to draw it."""

from collections.abc import Callable, Collection

from lambdaq.base.recursion import on_a_roomy_stack
from lambdaq.circuit.costs import CostCounter
from lambdaq.circuit.drawing.drawing import Drawing
from lambdaq.circuit.drawing.unfolding import unfolded, whole_size, wholly_unfolded
from lambdaq.circuit.virtual import is_straight_line
from lambdaq.driver.entry import Entry
from lambdaq.driver.export import build_on
from lambdaq.evaluator.backends.circuit_builder import CircuitBuilder
from lambdaq.evaluator.boxing.machine import BoxingMachine
from lambdaq.reports.results import Cost, DefinitionCost

# A drawing's depth and gates are counted on the whole circuit, which must then be written out.
_MAX_STEPS_WRITTEN_OUT = 1_000_000


def boxing_machine(entry: Entry, on_tick: Callable[[], None]) -> BoxingMachine:
    return BoxingMachine(CircuitBuilder(), entry.site, on_tick)


@on_a_roomy_stack
def cost(
    machine: BoxingMachine, entry: Entry, width: int | None, reuse: bool | None = None
) -> Cost:
    built, counter = build_on(machine, entry, width), CostCounter()
    circuit, as_written = built.placed(reuse), counter.tally(built.virtual)
    # Placing loses the ends of calls. It changes the counts only where it rewrites conditions.
    whole = as_written if is_straight_line(built.virtual) else counter.tally(circuit.instructions)
    rows = [
        DefinitionCost(
            name, site.source.name, site.source.position(site.start)[0] + 1, **counts._asdict()
        )
        for (name, site), counts in as_written.definitions.items()
        if (name, site) not in machine.uncounted
    ]
    rows.sort(key=lambda row: (-row.toffoli, -row.t, -row.rotations, -row.measurements, row.calls))
    toffoli, t, rotations, measurements, _ = whole.counts
    qubits = circuit.qubit_count + whole.scratch
    return Cost(qubits, toffoli, t, rotations, measurements, tuple(rows))


@on_a_roomy_stack
def drawing(
    machine: BoxingMachine,
    entry: Entry,
    width: int | None,
    depth: int,
    labels: Collection[str],
    shows_heap: bool,
    reuse: bool | None,
) -> Drawing:
    """With `depth` levels of boxes opened, and those that have these labels."""
    built = build_on(machine, entry, width)
    shown = built._replace(virtual=unfolded(built.virtual, machine.new_wire, depth, labels))
    whole = None
    if whole_size(built.virtual) <= max(_MAX_STEPS_WRITTEN_OUT, len(built.virtual)):
        whole = built._replace(virtual=wholly_unfolded(built.virtual, machine.new_wire)).placed(
            reuse
        )
    circuit = shown.placed(reuse, to_draw=True)
    return Drawing(circuit, len(built.input_wires), built.qubits_out, shows_heap, whole)
