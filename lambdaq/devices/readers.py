"""The programs that read only a form of OpenQASM of their own, and what each cannot be given."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from lambdaq.base.diagnostics import listed
from lambdaq.circuit.export import for_braket, for_cirq
from lambdaq.circuit.ir import Circuit
from lambdaq.circuit.native import NATIVE_GATES
from lambdaq.circuit.synthesis.expansion import expand_for_export
from lambdaq.devices.errors import DeviceError
from lambdaq.devices.features import Feature, refuse_use_of
from lambdaq.devices.target import Target


class _Reader(NamedTuple):
    """A program that reads our exports: what writes its form, and the gates that it knows."""

    title: str
    write: Callable[[Circuit, int], str]
    gates: Collection[str]
    lacks: tuple[Feature, ...] = ()
    # What its form makes up for with gates of its own, which would not fit a device.
    emulates: tuple[Feature, ...] = ()


_READERS = {
    "cirq": _Reader(
        "Cirq",
        for_cirq.for_cirq,
        for_cirq.GATE_NAMES,
        lacks=(Feature.LOOP,),
        emulates=(Feature.CONDITIONAL_MEASUREMENT, Feature.CONDITIONAL_RESET),
    ),
    "braket": _Reader("Braket", for_braket.for_braket, for_braket.GATE_NAMES),
}


def writer_for(name: object, target: Target) -> Callable[[Circuit, int], str]:
    """What writes a circuit that fits the target, and has so many inputs, for this reader."""
    if not (isinstance(name, str) and (reader := _READERS.get(name))):
        raise DeviceError(f"a reader is {' or '.join(_READERS)}, and not {name!r}")
    if target.version != 3:
        raise DeviceError(f"the form for {reader.title} is of OpenQASM 3, and not of version 2")
    if unknown := [gate for gate in target.basis or () if gate not in reader.gates]:
        known = listed([gate for gate in NATIVE_GATES if gate in reader.gates])
        raise DeviceError(f"a basis for {reader.title} cannot have `{unknown[0]}`, only {known}")

    def write(circuit: Circuit, inputs: int) -> str:
        circuit = expand_for_export(circuit)
        refuse_use_of(reader.lacks, circuit, reader.title)
        if target.coupling or target.basis:
            refuse_use_of(reader.emulates, circuit, f"with a device or a basis, {reader.title}")
        return reader.write(circuit, inputs)

    return write
