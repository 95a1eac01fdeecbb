"""Random Qiskit circuits, and what any circuit means, for the tests of conversion."""

import random
from collections import defaultdict

import numpy as np
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import CASE_DEFAULT, Clbit, Gate
from qiskit.circuit.classical import expr
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator, Statevector
from support import assert_close, module_of

import lambdaq
from lambdaq.formatter.files import format_module

STANDARD_GATES = {
    name: gate for name, gate in get_standard_gate_name_mapping().items() if isinstance(gate, Gate)
}
_NEGLIGIBLE = 1e-13


def kept(source):
    """The program, which must be formatted and have neither an error nor a warning."""
    assert format_module(module_of(source)).text == source
    program = lambdaq.loads(source)
    assert program.diagnostics == (), source
    return program


def assert_same_matrix(source, circuit, args=()):
    matrix = np.array(kept(source).matrix("circuit", args=args))
    assert np.allclose(matrix, Operator(circuit).reverse_qargs().data, atol=1e-9, rtol=0), source


def assert_same_distribution(source, circuit):
    program = kept(source)
    assert_close(program.probabilities(), distribution(circuit))
    return program


def distribution(circuit, bits=None):
    """The probability of each of Qiskit's keys, without spaces, found by following every path."""
    start = Statevector.from_int(0, (2,) * circuit.num_qubits), defaultdict(int), None
    found = defaultdict(float)
    for state, values, _ in _paths(circuit, range(circuit.num_qubits), [start]):
        found["".join(str(values[bit]) for bit in reversed(bits or circuit.clbits))] += _weight(
            state
        )
    return dict(found)


def _weight(state):
    return np.vdot(state.data, state.data).real


def _paths(circuit, wires, paths):
    """A path is a state whose norm is its weight, its bits, and any jump that it is making."""
    for instruction in circuit.data:
        qubits = [wires[circuit.find_bit(qubit).index] for qubit in instruction.qubits]
        paths = [
            after
            for path in paths
            for after in ([path] if path[2] else _step(instruction, qubits, *path[:2]))
            if _weight(after[0]) > _NEGLIGIBLE
        ]
    return paths


def _step(instruction, qubits, state, values):
    operation, here = instruction.operation, [(state, values, None)]
    match operation.name:
        case "measure" | "reset":
            paths = []
            for bit in (0, 1):
                projection = np.zeros((2, 2))
                projection[bit if instruction.clbits else 0, bit] = 1
                written = values | dict.fromkeys(instruction.clbits, bit)
                paths.append((state.evolve(Operator(projection), qubits), written, None))
            return paths
        case "store":
            target, number = operation.lvalue, _value(operation.rvalue, values)
            if isinstance(target, expr.Index):
                bits = [target.target.var[target.index.value]]
            else:
                bits = target.var if isinstance(target.var, ClassicalRegister) else [target.var]
            return [(state, values | {b: number >> k & 1 for k, b in enumerate(bits)}, None)]
        case "if_else":
            block = operation.params[0 if _value(operation.condition, values) else 1]
            return here if block is None else _paths(block, qubits, here)
        case "switch_case":
            number = _value(operation.target, values)
            for labels, block in operation.cases_specifier():
                if number in labels or CASE_DEFAULT in labels:
                    return _paths(block, qubits, here)
            return here
        case "for_loop" | "while_loop":
            return _loop(operation, qubits, here)
        case "break_loop" | "continue_loop":
            return [(state, values, operation.name)]
        case "barrier" | "delay":
            return here
    return [(state.evolve(Operator(operation), qubits), values, None)]


def _loop(operation, qubits, paths):
    finished, is_for = [], operation.name == "for_loop"
    for turn in operation.params[0] if is_for else range(60):
        (body,) = operation.blocks
        if not is_for:
            finished += [path for path in paths if not _value(operation.condition, path[1])]
            paths = [path for path in paths if _value(operation.condition, path[1])]
        elif operation.params[1] is not None:
            body = body.assign_parameters({operation.params[1]: turn}, strict=False)
        ends = _paths(body, qubits, paths)
        finished += [(state, bits, None) for state, bits, jump in ends if jump == "break_loop"]
        paths = [(state, bits, None) for state, bits, jump in ends if jump != "break_loop"]
    return finished + paths


def _value(node, values):
    match node:
        case (target, number) if isinstance(node, tuple):
            return _value(target, values) == number
        case Clbit():
            return values[node]
        case ClassicalRegister():
            return sum(values[bit] << place for place, bit in enumerate(node))
        case expr.Var():
            return _value(node.var, values)
        case expr.Value():
            return int(node.value)
        case expr.Index():
            return _value(node.target, values) >> _value(node.index, values) & 1
    mask = (1 << getattr(node.type, "width", 1)) - 1
    if isinstance(node, expr.Unary):
        return ~_value(node.operand, values) & mask
    if isinstance(node, expr.Cast):
        inner = _value(node.operand, values)
        return inner & mask if hasattr(node.type, "width") else int(bool(inner))
    a, b = _value(node.left, values), _value(node.right, values)
    results = {"AND": a & b, "OR": a | b, "XOR": a ^ b, "SHIFT_LEFT": a << b, "SHIFT_RIGHT": a >> b}
    results |= {"EQUAL": a == b, "NOT_EQUAL": a != b, "LESS": a < b, "GREATER_EQUAL": a >= b}
    return results[node.op.name.removeprefix("BIT_").removeprefix("LOGIC_")] & mask


def random_gate(choice, width):
    model = choice.choice(
        [gate for gate in STANDARD_GATES.values() if 0 < gate.num_qubits <= width]
    )
    return model.base_class(*[choice.uniform(-7, 7) for _ in model.params])


def random_unitary_circuit(seed, width=4, length=8, depth=2):
    """With gates of its own, inverses, and open and closed controls."""
    choice = random.Random(seed)
    circuit = QuantumCircuit(width, global_phase=choice.uniform(0, 6), name="block")
    for _ in range(length):
        gate = random_gate(choice, width)
        if depth and choice.random() < 0.25:
            inner = choice.random(), choice.randint(1, width), 2, depth - 1
            gate = random_unitary_circuit(*inner).to_gate()
        if choice.random() < 0.2:
            gate = gate.inverse(annotated=choice.random() < 0.5)
        if (room := width - gate.num_qubits) and choice.random() < 0.3:
            controls = choice.randint(1, room)
            state = choice.randrange(1 << controls)
            # Qiskit can synthesise no control of what has an annotation inside.
            annotated = gate.name not in STANDARD_GATES or choice.random() < 0.5
            gate = gate.control(controls, ctrl_state=state, annotated=annotated)
        circuit.append(gate, choice.sample(range(width), gate.num_qubits))
    return circuit


def random_dynamic_circuit(seed, *, is_qasm2=False):
    """With measurements, resets and conditions. OpenQASM 2 has only the simplest of those."""
    choice = random.Random(seed)
    low, high = ClassicalRegister(2, "low"), ClassicalRegister(choice.randint(1, 2), "high")
    circuit = QuantumCircuit(QuantumRegister(2, "a"), QuantumRegister(1, "b"), low, high)
    for qubit in range(3):
        circuit.ry(choice.uniform(0.5, 2.5), qubit)

    def condition():
        register, bit = choice.choice([low, high]), choice.choice(circuit.clbits)
        whole = register, choice.randrange(1 << len(register))
        either = expr.logic_or(expr.bit_xor(low[0], high[0]), expr.less(low, 1))
        return whole if is_qasm2 else choice.choice([whole, (bit, choice.randrange(2)), either])

    def add(length, depth):
        for _ in range(length):
            kind = choice.random()
            if kind < 0.25:
                circuit.measure(choice.randrange(3), choice.choice(circuit.clbits))
            elif kind < 0.33:
                circuit.reset(choice.randrange(3))
            elif kind < 0.38 and depth == 2:
                circuit.barrier()
            elif kind < 0.6 and depth > is_qasm2:
                with circuit.if_test(condition()) as otherwise:
                    add(1 if is_qasm2 else choice.randint(1, 2), depth - 1)
                if not is_qasm2 and choice.random() < 0.5:
                    with otherwise:
                        add(choice.randint(1, 2), depth - 1)
            else:
                gate = random_gate(choice, 3)
                circuit.append(gate, choice.sample(range(3), gate.num_qubits))

    add(9, 2)
    for qubit in choice.sample(range(3), choice.randint(1, 3)):
        circuit.measure(qubit, choice.choice(circuit.clbits))
    return circuit
