"""Runs a circuit on one of Qiskit's back ends or samplers: a simulator, or hardware."""

import logging
import warnings
from collections import Counter
from dataclasses import replace
from functools import partial
from random import Random
from typing import Any

from qiskit import QuantumCircuit, generate_preset_pass_manager
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.exceptions import QiskitError
from qiskit.primitives import BaseSamplerV2
from qiskit.providers import BackendV2

from lambdaq.base.diagnostics import counted, listed
from lambdaq.base.source import Location
from lambdaq.circuit.export.to_qiskit import to_qiskit
from lambdaq.circuit.ir import Circuit
from lambdaq.circuit.optimiser.pipeline import optimised
from lambdaq.circuit.parts import independent_parts
from lambdaq.circuit.synthesis.expansion import expand_for_export
from lambdaq.devices.capabilities import package_of
from lambdaq.devices.errors import DeviceError, DeviceWarning, import_extra
from lambdaq.devices.features import refuse_use_of, where_it_outgrows
from lambdaq.devices.jobs import Destination

# Aer's other methods give a matrix, and cannot measure.
_AER_METHODS = (
    *("automatic", "statevector", "density_matrix", "matrix_product_state"),
    *("stabilizer", "extended_stabilizer", "tensor_network"),
)
_MAX_JOINT_QUBITS = 16
_UNRELIABLE = (
    "Aer's method `extended_stabilizer` is approximate, and gives wrong odds even for some "
    "circuits of two qubits. Check its counts with another, such as `matrix_product_state`"
)

# Aer logs a failure that it also returns, and without a handler Python would print it.
logging.getLogger("qiskit_aer").addHandler(logging.NullHandler())


def destination_of(given: object) -> Destination:
    """A back end, a sampler, or the back end that `aer` or `aer:METHOD` names."""
    if isinstance(given, BaseSamplerV2):
        destination = Destination.of_sampler(given)
    else:
        backend = given if isinstance(given, BackendV2) else _named(given)
        destination = Destination.of_backend(backend)
    if _method_of(destination.backend) == "extended_stabilizer":
        # The level is that of whoever called `Program.run`.
        warnings.warn(_UNRELIABLE, DeviceWarning, stacklevel=4)
    return destination


def warn_of_noise(site: Location) -> None:
    message = f"the noise at {site.file_and_line} is left out: a back end has only its own"
    warnings.warn(message, DeviceWarning, stacklevel=1)


def _named(given: object) -> BackendV2:
    name, colon, method = given.partition(":") if isinstance(given, str) else ("", "", "")
    if name != "aer":
        raise DeviceError(
            f"a back end is aer, aer:METHOD, or a Qiskit back end or sampler, and not {given!r}"
        )
    simulator = import_extra("qiskit_aer", "Qiskit Aer", "aer").AerSimulator
    methods = [known for known in simulator().available_methods() if known in _AER_METHODS]
    if colon and method not in methods:
        raise DeviceError(f"Aer has no method `{method}` here. It has {listed(methods)}")
    return simulator(method=method or "automatic")


def sample(
    circuit: Circuit, to: Destination, shots: int, seed: int | None, *, optimise: bool
) -> Counter[str]:
    """How often the `result` register holds each string of bits."""
    if not circuit.result:
        return Counter({"": shots})
    # Each scratch qubit would double the work of a simulator, which may state no width.
    circuit = replace(circuit, max_qubits=_width_of(to.backend) or 0)
    if optimise:
        circuit = optimised(circuit)
    random = Random(seed)
    read = partial(_readings, to=to, shots=shots, random=random, optimise=optimise)
    parts = independent_parts(circuit, _MAX_JOINT_QUBITS) if _is_bare_aer(to.backend) else []
    if len(parts) < 2:
        return read(circuit)
    # Aer would hold unentangled parts in one state. Their shots may be paired in any random way.
    parts = [part for part in parts if part.result]
    columns = [list(read(part).elements()) for part in parts]
    for column in columns:
        random.shuffle(column)
    place_of = {bit: k for k, bit in enumerate(bit for part in parts for bit in part.result)}
    joined = map("".join, zip(*columns, strict=True))
    return Counter("".join([bits[place_of[bit]] for bit in circuit.result]) for bits in joined)


def _readings(
    circuit: Circuit, to: Destination, shots: int, random: Random, optimise: bool
) -> Counter[str]:
    circuit = expand_for_export(circuit)
    _require_fit(circuit, to)
    # Aer seeds each shot with the next number, so neighbouring seeds would share most shots.
    seed = random.getrandbits(31)
    try:
        built = to_qiskit(circuit)
        runnable = _runnable(built, to.backend, seed, optimise) if to.backend else built
        return to.counts(runnable, shots, seed)
    except QiskitError as error:
        reason = " ".join(error.message.split())
        if _method_of(to.backend) == "stabilizer":
            reason += " That method takes only Clifford gates, so no `T` and few rotations"
        raise DeviceError(f"`{to.name}` cannot run this circuit: {reason}") from error


def _require_fit(circuit: Circuit, to: Destination) -> None:
    """A machine would refuse it only after its turn in the queue, and without naming a line."""
    refuse_use_of(to.lacking, circuit, f"`{to.name}`")
    if (width := _width_of(to.backend)) and width < circuit.qubit_count:
        raise DeviceError(
            f"`{to.name}` cannot run this circuit: it has {counted(width, 'qubit')}, and the "
            f"circuit needs {circuit.qubit_count:,}{where_it_outgrows(circuit, width)}"
        )


def _runnable(
    circuit: QuantumCircuit, backend: BackendV2, seed: int, optimise: bool
) -> QuantumCircuit:
    """In the back end's gates, on its qubits. Unless `optimise`, no gate is merged or dropped."""
    machine: dict[str, Any] = {"backend": backend}
    if _is_bare_aer(backend):
        # Aer runs circuits far wider than its target says, as with matrix product states.
        gates = {*get_standard_gate_name_mapping(), "if_else", "while_loop"}.intersection(
            backend.operation_names
        )
        machine = {"basis_gates": sorted(gates)}
    # The higher levels drop small rotations.
    literal, light = (
        generate_preset_pass_manager(level, seed_transpiler=seed, **machine) for level in (0, 1)
    )
    # Level 0 would take the device's first qubits, however many swaps that costs.
    literal.layout = light.layout
    return (light if optimise else literal).run(circuit)


def _width_of(backend: BackendV2 | None) -> int | None:
    return None if backend is None or _is_bare_aer(backend) else backend.num_qubits


def _is_bare_aer(backend: BackendV2 | None) -> bool:
    """Whether it is Aer, and not standing in for a device with a layout."""
    return backend is not None and package_of(backend) == "qiskit_aer" and not backend.coupling_map


def _method_of(backend: BackendV2 | None) -> str | None:
    return getattr(backend.options, "method", None) if backend else None
