"""Submits a circuit to a Qiskit back end or sampler, in as many jobs as its shots need."""

from collections import Counter
from collections.abc import Mapping
from importlib import import_module
from random import Random
from typing import Any, NamedTuple

from qiskit import QuantumCircuit
from qiskit.exceptions import QiskitError
from qiskit.primitives import BaseSamplerV2
from qiskit.providers import BackendV2

from lambdaq.devices.capabilities import lacking_features, max_shots, package_of
from lambdaq.devices.features import Feature


class Destination(NamedTuple):
    """Where jobs go: to the sampler if there is one, which need not have a back end."""

    backend: BackendV2 | None
    sampler: BaseSamplerV2 | None = None

    @classmethod
    def of_sampler(cls, sampler: BaseSamplerV2) -> "Destination":
        # Qiskit's has a property, IBM's a method, and Aer's nothing public.
        backend = getattr(sampler, "backend", None) or getattr(sampler, "_backend", None)
        backend = backend() if callable(backend) else backend
        return cls(backend if isinstance(backend, BackendV2) else None, sampler)

    @classmethod
    def of_backend(cls, backend: BackendV2) -> "Destination":
        if type(backend).__name__ == "IBMBackend":
            # IBM's machines take jobs only through their own sampler.
            return cls(backend, import_module(package_of(backend)).SamplerV2(mode=backend))
        return cls(backend)

    @property
    def name(self) -> str:
        return str(self.backend.name) if self.backend else type(self.sampler).__name__

    @property
    def lacking(self) -> set[Feature]:
        return lacking_features(self.backend, self.sampler)

    def reuse(self, asked: bool | None) -> bool | None:
        """Unless it is asked for, no qubit is used again where none can be reset."""
        return False if asked is None and Feature.RESET in self.lacking else asked

    def counts(self, circuit: QuantumCircuit, shots: int, seed: int) -> Counter[str]:
        """How often the register `result` holds each string of bits. Raises QiskitError."""
        # A seeded sampler would give each job the same shots. It simulates, so it has no limit.
        most = (self.backend and not _is_seeded(self.sampler) and max_shots(self.backend)) or shots
        random = Random(seed)
        counts: Counter[str] = Counter()
        for done in range(0, shots, most):
            counts.update(self._job(circuit, min(most, shots - done), seed))
            seed = random.getrandbits(31)
        return counts

    def _job(self, circuit: QuantumCircuit, shots: int, seed: int) -> Mapping[str, int]:
        if self.sampler:
            return dict(
                self.sampler.run([circuit], shots=shots).result()[0].data.result.get_counts()
            )
        assert self.backend
        options: dict[str, Any] = {"shots": shots}
        if hasattr(self.backend.options, "seed_simulator"):
            options["seed_simulator"] = seed
        result = self.backend.run(circuit, **options).result()
        if not result.success:
            raise QiskitError(str(result.status))
        counts: Counter[str] = Counter()
        for bits, count in result.get_counts().items():
            # `result` is the last register, which Qiskit writes first.
            counts[bits[: circuit.cregs[-1].size]] += count
        return counts


def _is_seeded(sampler: BaseSamplerV2 | None) -> bool:
    """Aer's, Qiskit's and IBM's each keep the seed in a place of their own."""
    options = getattr(sampler, "options", None)
    seeds = (
        getattr(sampler, "seed", None),
        (getattr(options, "run_options", None) or {}).get("seed_simulator"),
        getattr(options, "seed_simulator", None),
        getattr(getattr(options, "simulator", None), "seed_simulator", None),
    )
    return any(isinstance(seed, int) for seed in seeds)
