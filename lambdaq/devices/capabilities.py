"""What a Qiskit back end or sampler can take, as far as it tells."""

from qiskit.primitives import BaseSamplerV2, StatevectorSampler
from qiskit.providers import BackendV2

from lambdaq.devices.features import Feature

_OPERATIONS = {Feature.CONDITION: "if_else", Feature.LOOP: "while_loop", Feature.RESET: "reset"}
# No target states these, but IBM's guide to dynamic circuits does.
_NOT_AT_IBM = {Feature.NESTED_CONDITION, Feature.CONDITIONAL_MEASUREMENT, Feature.CONDITIONAL_RESET}


def lacking_features(backend: BackendV2 | None, sampler: BaseSamplerV2 | None) -> set[Feature]:
    if isinstance(sampler, StatevectorSampler):
        # It does take a reset, but draws one outcome of it for all the shots.
        return set(Feature)
    if backend is None:
        return set()
    names = backend.operation_names
    lacking = {feature for feature, operation in _OPERATIONS.items() if operation not in names}
    if any(kind.__module__.startswith("qiskit_ibm_runtime.") for kind in type(backend).__mro__):
        lacking |= _NOT_AT_IBM
    if _configured(backend, "multi_meas_enabled") is False:
        lacking.add(Feature.MID_CIRCUIT_MEASUREMENT)
    return lacking


def max_shots(backend: BackendV2) -> int | None:
    """The most in one job. Qiskit has no place for it, so providers use several."""
    bounds = backend.options.validator.get("shots")
    limits = (
        bounds[1] if isinstance(bounds, tuple) else None,
        getattr(backend, "max_shots", None),
        _configured(backend, "max_shots"),
    )
    return min((limit for limit in limits if isinstance(limit, int) and limit > 0), default=None)


def package_of(backend: BackendV2) -> str:
    return type(backend).__module__.partition(".")[0]


def _configured(backend: BackendV2, name: str) -> object:
    configuration = getattr(backend, "configuration", None)
    return getattr(configuration(), name, None) if callable(configuration) else None
