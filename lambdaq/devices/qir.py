"""Compiles a circuit to QIR with the QDK, and has PyQIR verify what comes back."""

import os

from lambdaq.circuit.export.for_qdk import for_qdk
from lambdaq.circuit.ir import Circuit, CircuitLimitError
from lambdaq.circuit.synthesis.expansion import expand_for_export
from lambdaq.devices.errors import DeviceError, import_extra
from lambdaq.devices.features import Feature, features_of

# The QDK takes about 20 kB of memory for each.
MAX_QIR_STATEMENTS = 100_000


def to_qir(circuit: Circuit, *, keeps_resets: bool = False) -> str:
    """LLVM's text, in the least profile that has what the circuit needs.

    The base profile has no reset and takes a new qubit for each, which `keeps_resets` rules out.
    """
    # The QDK reads this when it is imported, and would otherwise report each use to its makers.
    os.environ["QDK_PYTHON_TELEMETRY"] = "none"
    qdk = import_extra("qdk", "The QDK", "qir")
    openqasm = import_extra("qdk.openqasm", "The QDK", "qir")
    circuit = expand_for_export(circuit)
    source = for_qdk(circuit)
    if (size := source.count("\n")) > MAX_QIR_STATEMENTS:
        raise CircuitLimitError(
            f"its {size:,} instructions are too many for QIR; the most is {MAX_QIR_STATEMENTS:,}"
        )
    semantics = openqasm.OutputSemantics
    try:
        compiled = openqasm.compile(
            source,
            target_profile=getattr(qdk.TargetProfile, _profile(circuit, keeps_resets=keeps_resets)),
            # Where none is declared, every variable would be an output.
            output_semantics=semantics.OpenQasm if circuit.result else semantics.ResourceEstimation,
        )
    except (openqasm.QasmError, qdk.QSharpError) as error:
        raise DeviceError(f"the QDK cannot compile this circuit: {error}") from error
    return _verified(str(compiled))


def _profile(circuit: Circuit, *, keeps_resets: bool) -> str:
    features = features_of(circuit)
    if Feature.LOOP in features:
        return "Adaptive"
    is_adaptive = Feature.CONDITION in features or (keeps_resets and Feature.RESET in features)
    return "Adaptive_RI" if is_adaptive else "Base"


def _verified(text: str) -> str:
    pyqir = import_extra("pyqir", "PyQIR", "qir")
    try:
        fault = pyqir.Module.from_ir(pyqir.Context(), text).verify()
    except ValueError as error:
        fault = error
    if fault:
        raise DeviceError(f"the QDK wrote QIR that is not valid: {fault}")
    return text.rstrip("\n") + "\n"
