"""Says why a state fits no engine: at which gate, and what stands in the way of each."""

from lambdaq.base.diagnostics import PastLimit, counted, listed
from lambdaq.evaluator.vm.errors import FaultError
from lambdaq.quantum.gates import CONTROLLED_GATES
from lambdaq.quantum.operations import (
    Apply,
    Dense,
    Fourier,
    Permutation,
    SignFlip,
    Standard,
    XorInto,
)
from lambdaq.simulator.choice import NoEngineError
from lambdaq.simulator.gate_kinds import as_clifford
from lambdaq.simulator.names import ENGINES, EngineName

_OPERATOR_NAMES = {
    Dense: "gate",
    Fourier: "qft",
    Permutation: "permute",
    SignFlip: "phaseOracle",
    XorInto: "oracle",
}
_OTHER_SIMULATORS = (
    "try `lambdaq run --backend aer:matrix_product_state` if the entanglement is modest. "
    "In Python, `backend=` takes any Qiskit back end"
)


def fits_no_engine(refusal: NoEngineError) -> FaultError:
    state = f"a state of {counted(refusal.qubits, 'entangled qubit')}"
    gate = _gate_name(refusal.operation)
    if forced := refusal.policy.engine:
        message = f"{gate} does not fit the {forced} engine: {_obstacle(forced, refusal)}"
        return FaultError(PastLimit, message, "leave out `--engine`, and one is chosen that fits")
    obstacles = listed([_obstacle(engine, refusal) for engine in ENGINES])
    return FaultError(
        PastLimit, f"{state} fits no engine at {gate}: {obstacles}", _OTHER_SIMULATORS
    )


def _obstacle(engine: EngineName, refusal: NoEngineError) -> str:
    policy, qubits = refusal.policy, refusal.qubits
    if engine == "dense":
        return f"memory holds a vector of {policy.widest_vector} qubits and not {qubits:,}"
    if engine == "sparse":
        return f"over {policy.most_terms(qubits):,} amplitudes are not zero"
    if as_clifford(refusal.operation) is None:
        return "this gate is not Clifford"
    if qubits > policy.widest_tableau:
        return f"a tableau holds {policy.widest_tableau:,} qubits"
    return "an earlier gate was not Clifford"


def _gate_name(operation: Apply) -> str:
    operator, controls = operation.operator, len(operation.controls)
    name = operator.name if isinstance(operator, Standard) else _OPERATOR_NAMES[type(operator)]
    for gate in CONTROLLED_GATES:
        if (gate.base, gate.controls) == (name, controls):
            return f"`{gate.name}`"
    name = "phase" if name == "Phase" else name
    return f"`{name}` under {counted(controls, 'control')}" if controls else f"`{name}`"
