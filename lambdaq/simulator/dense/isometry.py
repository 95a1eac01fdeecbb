"""The matrix of steps that may also make and end wires."""

from collections.abc import Callable, Sequence
from typing import assert_never

import numpy as np

from lambdaq.quantum.operations import Allocate, Apply, Assertion, Barrier, Release, Step
from lambdaq.simulator.dense.kernels import Amplitudes, apply_in_place

# The most that the inputs and the wires in being at one time may add up to.
MAX_TENSOR_QUBITS = 25
# A wire that is 1 with a smaller probability than this counts as zero.
STRAY_PROBABILITY = 1e-9


class MatrixTooLargeError(Exception):
    pass


class NotZeroError(Exception):
    def __init__(self, release: Release, probability: float) -> None:
        super().__init__(f"wire {release.wire} is 1 with probability {probability}")
        self.release = release
        self.probability = probability


def isometry(
    steps: Sequence[Step], inputs: Sequence[int], outputs: Sequence[int] | None = None
) -> Amplitudes:
    """A row for each basis state of `outputs`, which are all the wires left, and a column for
    each of `inputs`."""
    _require_room(steps, inputs, 1 << len(inputs))
    return images(np.eye(1 << len(inputs), dtype=np.complex128), steps, inputs, outputs)


def images(
    states: Amplitudes,
    steps: Sequence[Step],
    inputs: Sequence[int],
    outputs: Sequence[int] | None = None,
    on_step: Callable[[], None] = lambda: None,
) -> Amplitudes:
    """What the steps make of each column of `states`, which is overwritten."""
    columns = states.shape[1]
    _require_room(steps, inputs, columns)
    wires = list(inputs)
    tensor = states.reshape((2,) * len(wires) + (columns,))
    for step in steps:
        on_step()
        match step:
            case Barrier() | Apply(Assertion()):
                pass
            case Apply():
                apply_in_place(tensor, {wire: axis for axis, wire in enumerate(wires)}, step)
            case Allocate(wire):
                tensor = np.stack([tensor, np.zeros_like(tensor)])
                wires.insert(0, wire)
            case Release(wire):
                tensor, stray = np.moveaxis(tensor, wires.index(wire), 0)
                wires.remove(wire)
                worst = float((abs(stray.reshape(-1, columns)) ** 2).sum(axis=0).max())
                if worst > STRAY_PROBABILITY:
                    raise NotZeroError(step, worst)
            case _:
                assert_never(step)
    order = [wires.index(wire) for wire in (wires if outputs is None else outputs)]
    return tensor.transpose([*order, len(order)]).reshape(-1, columns)


def overlap(first: Amplitudes, second: Amplitudes) -> float:
    """The largest inner product of an output of one with an output of the other."""
    products = first.conj().T @ second
    # The exact norm needs a decomposition, which is worth it only to report an error.
    rough = float(np.linalg.norm(products))
    return rough if rough < STRAY_PROBABILITY else float(np.linalg.norm(products, 2))


def _require_room(steps: Sequence[Step], inputs: Sequence[int], columns: int) -> None:
    if (columns - 1).bit_length() + _widest(steps, len(inputs)) > MAX_TENSOR_QUBITS:
        raise MatrixTooLargeError


def _widest(steps: Sequence[Step], width: int) -> int:
    widest = width
    for step in steps:
        width += isinstance(step, Allocate) - isinstance(step, Release)
        widest = max(widest, width)
    return widest
