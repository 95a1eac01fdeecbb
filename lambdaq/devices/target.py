"""What a circuit is to be made fit for, before it is exported or drawn."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from lambdaq.base.diagnostics import listed
from lambdaq.circuit.ir import Circuit
from lambdaq.circuit.native import NATIVE_GATES
from lambdaq.devices.coupling import Coupling, read_coupling
from lambdaq.devices.errors import DeviceError


class Target(NamedTuple):
    """What a circuit is compiled for: whether to optimise, a coupling map and a basis.

    `version` is OpenQASM's, since version 2 has no loops.
    """

    optimise: bool = False
    coupling: Coupling | None = None
    basis: tuple[str, ...] | None = None
    version: int = 3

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
        """The circuit, compiled for this target.

        With `in_place`, each qubit starts and ends on the device's qubit of its own number.
        """
        if self.coupling or self.basis:
            from lambdaq.devices.routing import transpiled

            if self.coupling:
                circuit = replace(circuit, max_qubits=self.coupling.qubits)
            return transpiled(circuit, self.coupling, self.basis, self.optimise, in_place)
        if self.optimise:
            from lambdaq.circuit.optimiser.pipeline import optimised

            return optimised(circuit)
        return circuit


def _gate_names(basis: str | Sequence[str]) -> tuple[str, ...]:
    if not isinstance(basis, Iterable):
        raise DeviceError(f"a basis is a list of gates' names, and not {basis!r}")
    words = basis.replace(",", " ").split() if isinstance(basis, str) else basis
    names = tuple(dict.fromkeys(str(word).lower() for word in words))
    unknown = [name for name in names if name not in NATIVE_GATES]
    if unknown or not names:
        fault = f"there is no basis gate `{unknown[0]}`" if unknown else "the basis is empty"
        raise DeviceError(f"{fault}. The gates are {listed(NATIVE_GATES)}")
    return names
