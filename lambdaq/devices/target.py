"""What a circuit is to be made fit for, before it is exported or drawn."""

import os
from collections.abc import Sequence
from typing import NamedTuple

from lambdaq.circuit.form import Circuit, Conditional, walk
from lambdaq.circuit.native import NATIVE_GATES
from lambdaq.devices.coupling import Coupling, read_coupling
from lambdaq.devices.problems import DeviceError
from lambdaq.diagnostics import listed


class Target(NamedTuple):
    optimise: bool = False
    coupling: Coupling | None = None
    basis: tuple[str, ...] | None = None

    @classmethod
    def of(
        cls,
        optimise: bool,
        coupling: str | os.PathLike[str] | None,
        basis: str | Sequence[str] | None,
    ) -> "Target":
        return cls(
            optimise,
            None if coupling is None else read_coupling(coupling),
            None if basis is None else _gate_names(basis),
        )

    def fitted(self, circuit: Circuit, *, in_place: bool) -> Circuit:
        """With `in_place`, each qubit starts and ends on the device's qubit of its own number."""
        if self.optimise:
            from lambdaq.circuit.optimiser.rounds import optimised

            circuit = optimised(circuit)
        if self.coupling or self.basis:
            from lambdaq.devices.routing import transpiled

            circuit = transpiled(circuit, self.coupling, self.basis, self.optimise, in_place)
        return circuit

    def require_fit_for_qasm2(self, circuit: Circuit) -> None:
        """Version 2 gathers a nested condition with an `x` on one more qubit."""
        is_full = self.coupling and self.coupling.qubits == circuit.qubit_count
        lacks_x = self.basis and "x" not in self.basis
        if (is_full or lacks_x) and any(
            isinstance(inner, Conditional)
            for outer in circuit.instructions
            if isinstance(outer, Conditional)
            for inner in walk(outer.then + outer.otherwise)
        ):
            lacking = "a spare qubit on the device" if is_full else "`x` in the basis"
            raise DeviceError(
                f"OpenQASM 2 needs {lacking} for a condition on several bits; version 3 does not"
            )


def _gate_names(basis: str | Sequence[str]) -> tuple[str, ...]:
    words = basis.replace(",", " ").split() if isinstance(basis, str) else basis
    names = tuple(dict.fromkeys(str(word).lower() for word in words))
    unknown = [name for name in names if name not in NATIVE_GATES]
    if unknown or not names:
        fault = f"there is no basis gate `{unknown[0]}`" if unknown else "the basis is empty"
        raise DeviceError(f"{fault}. The gates are {listed(NATIVE_GATES)}")
    return names
