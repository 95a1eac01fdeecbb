"""The primitives that make a gate from a classical function or from a matrix."""

from collections.abc import Callable, Hashable
from typing import TypeVar

from lambdaq.base.diagnostics import PastLimit, counted
from lambdaq.evaluator.primitives.classical import (
    bits_to_int,
    every_bit_list,
    int_to_bits,
    matrix_rows,
)
from lambdaq.evaluator.primitives.control import record_on_register
from lambdaq.evaluator.same_shape import require_same_shape
from lambdaq.evaluator.step_matrices import matrix_of_steps, require_matrix_size
from lambdaq.evaluator.vm.display import source_text
from lambdaq.evaluator.vm.errors import BadSize, FaultError, NotUnitary, error
from lambdaq.evaluator.vm.machine import Machine
from lambdaq.evaluator.vm.values import (
    Closure,
    Cons,
    Data,
    Mode,
    Origin,
    Partial,
    Primitive,
    Value,
    contents,
    fully_known,
    items_of,
    known,
    list_from,
    wires_of,
)
from lambdaq.logic.functions import Table
from lambdaq.quantum.operations import Apply, Dense, Permutation, SignFlip, XorInto

MAX_TABLE_QUBITS = 20
_UNITARY_TOLERANCE = 1e-6
_MAX_REMEMBERED = 256

_Made = TypeVar("_Made")


def _once(machine: Machine, source: Value, make: Callable[[Value], _Made], *key: Hashable) -> _Made:
    """Makes an operator from a function or matrix, unless one was made from an equal one."""
    source = fully_known(source)
    whole_key = (*key, *[_identity(part) for part in contents([source])])
    if whole_key not in machine.tables:
        if len(machine.tables) >= _MAX_REMEMBERED:
            del machine.tables[next(iter(machine.tables))]
        machine.tables[whole_key] = make(source)
    made: _Made = machine.tables[whole_key]
    return made


def _identity(part: Value) -> Hashable:
    """What tells a value from another whose fields are equal."""
    match part:
        case Closure():
            return part.code
        case Data():
            return Data, part.name
        case Partial():
            return Partial, len(part.arguments)
        case tuple():
            return tuple, len(part)
        case Cons():
            return "::"
    return type(part).__name__, part


def _tabulable(width: int) -> int:
    if width > MAX_TABLE_QUBITS:
        message = (
            f"a function cannot be tabulated on {width} qubits: the most is {MAX_TABLE_QUBITS}"
        )
        raise FaultError(PastLimit, message, "build it from gates, with `controlAll`")
    return width


def _oracle(machine: Machine, function: Value, registers: Value) -> Value:
    xs, ys = map(wires_of, known(registers))

    def answer(function: Value, x: Value) -> int:
        bits = machine.call(function, x)
        if (width := len(items_of(bits))) != len(ys):
            sizes = f"{counted(width, 'bit')}, but its target has {counted(len(ys), 'qubit')}"
            raise FaultError(BadSize, f"the oracle's function gives {sizes}")
        return bits_to_int(bits)

    def tabulate(function: Value) -> XorInto:
        inputs = every_bit_list(_tabulable(len(xs)))
        return XorInto(Table(tuple([answer(function, x) for x in inputs]), len(ys)))

    operator = _once(machine, function, tabulate, XorInto, len(xs), len(ys))
    machine.backend.perform(Apply(operator, (*xs, *ys)))
    return registers


def _phase_oracle(machine: Machine, function: Value, register: Value) -> Value:
    width = len(wires := wires_of(register))

    def tabulate(function: Value) -> SignFlip:
        inputs = every_bit_list(_tabulable(width))
        return SignFlip(Table(tuple([machine.call(function, x) for x in inputs]), 1))

    machine.backend.perform(
        Apply(_once(machine, function, tabulate, SignFlip, width), tuple(wires))
    )
    return register


def _permute(machine: Machine, function: Value, register: Value) -> Value:
    width = len(wires := wires_of(register))

    def tabulate(function: Value) -> Permutation:
        origins: dict[int, int] = {}
        for x in (inputs := range(1 << _tabulable(width))):
            image = machine.call(function, x)
            if image not in inputs:
                too_wide = f"{source_text(image)}, which does not fit in {counted(width, 'qubit')}"
                raise FaultError(BadSize, f"the function takes {x} to {too_wide}")
            if (rival := origins.setdefault(image, x)) != x:
                message = (
                    f"the function is not one-to-one: it takes both {rival} and {x} to {image}"
                )
                raise FaultError(NotUnitary, message, "`oracle` can compute any function")
        return Permutation(Table(tuple(origins), width))

    machine.backend.perform(
        Apply(_once(machine, function, tabulate, Permutation, width), tuple(wires))
    )
    return register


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
    return Partial(_APPLY_DENSE, [Origin(machine.site), _once(machine, matrix, _unitary, Dense)])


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
    rows = matrix_of_steps(steps, inputs, outputs).tolist()
    return list_from([list_from(row) for row in rows])


_APPLY_DENSE = Primitive(3, Mode.ACTING, _apply_dense)

PRIMITIVES: dict[str, Primitive] = {
    "oracle": Primitive(2, Mode.ACTING, _oracle),
    "phaseOracle": Primitive(2, Mode.ACTING, _phase_oracle),
    "permute": Primitive(2, Mode.ACTING, _permute),
    "gate": Primitive(1, Mode.ACTING, _gate),
    "matrixOf": Primitive(2, Mode.OBSERVING, _matrix_of),
}
