"""The primitives that make a gate from a matrix, and a matrix from a function."""

from lambdaq.base.diagnostics import counted
from lambdaq.evaluator.primitives.classical import int_to_bits, matrix_rows
from lambdaq.evaluator.primitives.control import record_on_register
from lambdaq.evaluator.primitives.operator_cache import cached_operator
from lambdaq.evaluator.same_shape import require_same_shape
from lambdaq.evaluator.step_matrices import matrix_of_steps, require_matrix_size
from lambdaq.evaluator.vm.errors import BadSize, FaultError, NotUnitary, error
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import (
    Mode,
    Origin,
    Partial,
    Primitive,
    Value,
    items_of,
    known,
    list_from,
    wires_of,
)
from lambdaq.quantum.operations import Apply, Dense

_UNITARY_TOLERANCE = 1e-6


def _unitary(matrix: Value) -> Dense:
    import numpy as np

    rows = matrix_rows(matrix)
    size, columns = len(rows), len(rows[0]) if rows else 0
    if size != columns or size.bit_count() != 1:
        message = f"this matrix is {size} by {columns}, but a gate's is square, of a power of 2"
        raise FaultError(BadSize, message)
    require_matrix_size(size.bit_length() - 1)
    array = np.array(rows, dtype=complex)
    with np.errstate(all="ignore"):
        products = array.conj().T @ array
    errors = abs(products - np.eye(size))
    if not errors.max() <= _UNITARY_TOLERANCE:
        j, k = sorted(divmod(int(errors.argmax()), size))
        fault = f"columns {j} and {k} have an overlap of {abs(products[j, k]):.6g}, not 0"
        if j == k:
            fault = f"column {j} has a norm of {abs(products[j, j]) ** 0.5:.7g}, not 1"
        raise FaultError(NotUnitary, f"this matrix is not unitary: {fault}")
    if errors.max() > 1e-14:
        # Entries written to a few places are taken to mean the nearest unitary matrix.
        left, _, right = np.linalg.svd(array)
        array = left @ right
    return Dense(array.tolist())


def _gate(machine: Machine, matrix: Value) -> Value:
    return Partial(
        _APPLY_DENSE, [Origin(machine.site), cached_operator(machine, matrix, _unitary, Dense)]
    )


def _apply_dense(machine: Machine, made: Value, matrix: Value, value: Value) -> Value:
    origin, operator = known(made).location, known(matrix)
    require_same_shape(value, value, "the gate's input and output")
    size, wires = len(operator.rows), wires_of(value)
    if size != 1 << len(wires):
        acts = f"acts on {counted(size.bit_length() - 1, 'qubit')}, but is given {len(wires)}"
        # Where the qubits come from a signature, and not from a call, the matrix is at fault.
        site = origin if machine.site is machine.entry_site else machine.site
        raise error(BadSize(site, f"a {size} by {size} matrix {acts}"))
    machine.backend.perform(Apply(operator, tuple(wires)))
    return value


def _matrix_of(machine: Machine, width: Value, function: Value) -> Value:
    require_matrix_size(width := known(width))
    inputs = [machine.new_wire() for _ in items_of(int_to_bits(width, 0))]
    unchecked = machine.unchecked_ancilla
    steps, outputs = record_on_register(machine, function, inputs)
    # These steps are no part of the circuit, and their matrix checks every ancilla in them.
    machine.unchecked_ancilla = unchecked
    machine.spend_on_matrix(steps, inputs)
    rows = matrix_of_steps(steps, inputs, outputs).tolist()
    return list_from([list_from(row) for row in rows])


_APPLY_DENSE = Primitive(3, Mode.ACTING, _apply_dense)

PRIMITIVES: dict[str, Primitive] = {
    "gate": Primitive(1, Mode.ACTING, _gate),
    "matrixOf": Primitive(2, Mode.OBSERVING, _matrix_of),
}
