"""Runs a circuit on one of Qiskit's back ends: a simulator, or hardware."""

import logging
import warnings
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from importlib import import_module
from random import Random
from typing import Any

from qiskit import QuantumCircuit, generate_preset_pass_manager
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.exceptions import QiskitError
from qiskit.providers import BackendV2

from lambdaq.base.diagnostics import listed
from lambdaq.base.source import Location
from lambdaq.circuit.export.to_qiskit import to_qiskit
from lambdaq.circuit.ir import Circuit
from lambdaq.circuit.optimiser.pipeline import optimised
from lambdaq.circuit.parts import independent_parts
from lambdaq.devices.errors import DeviceError, DeviceWarning, import_extra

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


def backend_for(given: object) -> BackendV2:
    """A back end itself, or the one that `aer` or `aer:METHOD` names."""
    backend = given if isinstance(given, BackendV2) else _named(given)
    if _method_of(backend) == "extended_stabilizer":
        # The level is that of whoever called `Program.run`.
        warnings.warn(_UNRELIABLE, DeviceWarning, stacklevel=4)
    return backend


def warn_of_noise(site: Location) -> None:
    message = f"the noise at {site.file_and_line} is left out: a back end has only its own"
    warnings.warn(message, DeviceWarning, stacklevel=1)


def _named(given: object) -> BackendV2:
    name, colon, method = given.partition(":") if isinstance(given, str) else ("", "", "")
    if name != "aer":
        raise DeviceError(f"a back end is aer, aer:METHOD or a Qiskit back end, and not {given!r}")
    simulator = import_extra("qiskit_aer", "Qiskit Aer", "aer").AerSimulator
    methods = [known for known in simulator().available_methods() if known in _AER_METHODS]
    if colon and method not in methods:
        raise DeviceError(f"Aer has no method `{method}` here. It has {listed(methods)}")
    return simulator(method=method or "automatic")


def sample(
    circuit: Circuit, backend: BackendV2, shots: int, seed: int | None, *, optimise: bool
) -> Counter[str]:
    """How often the `result` register holds each string of bits."""
    if not circuit.result:
        return Counter({"": shots})
    # Each scratch qubit would double the work of a simulator, which may state no width.
    circuit = replace(circuit, max_qubits=0 if _is_bare_aer(backend) else backend.num_qubits or 0)
    if optimise:
        circuit = optimised(circuit)
    random = Random(seed)
    read = partial(_readings, backend=backend, shots=shots, random=random, optimise=optimise)
    parts = independent_parts(circuit, _MAX_JOINT_QUBITS) if _is_bare_aer(backend) else []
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
    circuit: Circuit, backend: BackendV2, shots: int, random: Random, optimise: bool
) -> Counter[str]:
    # Aer seeds each shot with the next number, so neighbouring seeds would share most shots.
    seed = random.getrandbits(31)
    try:
        runnable = _runnable(to_qiskit(circuit), backend, seed, optimise)
        counts = _counts(runnable, backend, shots, seed)
    except QiskitError as error:
        reason = " ".join(error.message.split())
        if _method_of(backend) == "stabilizer":
            reason += " That method takes only Clifford gates, so no `T` and few rotations"
        raise DeviceError(f"`{backend.name}` cannot run this circuit: {reason}") from error
    readings: Counter[str] = Counter()
    for bits, count in counts.items():
        # `result` is the last register, which Qiskit writes first.
        readings[bits[: len(circuit.result)]] += count
    return readings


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


def _counts(
    circuit: QuantumCircuit, backend: BackendV2, shots: int, seed: int
) -> Mapping[str, int]:
    if type(backend).__name__ == "IBMBackend":
        # IBM's machines take jobs only through their own sampler.
        sampler = import_module(_package_of(backend)).SamplerV2(mode=backend)
        return dict(sampler.run([circuit], shots=shots).result()[0].data.result.get_counts())
    options: dict[str, Any] = {"shots": shots}
    if hasattr(backend.options, "seed_simulator"):
        options["seed_simulator"] = seed
    result = backend.run(circuit, **options).result()
    if not result.success:
        raise QiskitError(str(result.status))
    return dict(result.get_counts())


def _is_bare_aer(backend: BackendV2) -> bool:
    """Whether it is Aer, and not standing in for a device with a layout."""
    return _package_of(backend) == "qiskit_aer" and not backend.coupling_map


def _method_of(backend: BackendV2) -> str | None:
    return getattr(backend.options, "method", None)


def _package_of(backend: BackendV2) -> str:
    return type(backend).__module__.partition(".")[0]
