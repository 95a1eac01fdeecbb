"""The matrix of recorded steps, with its failures as the program's errors."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import TYPE_CHECKING

from lambdaq.base.diagnostics import PastLimit
from lambdaq.evaluator.vm.errors import DirtyAncilla, FaultError, error
from lambdaq.quantum.boxes import box_in, flattened, opened_length, wires_in
from lambdaq.quantum.operations import Step

if TYPE_CHECKING:
    from lambdaq.simulator.dense.kernels import Amplitudes

MAX_MATRIX_QUBITS = 10
MAX_CHECKED_STEPS = 1_000_000


def require_matrix_size(qubits: int) -> None:
    if qubits > MAX_MATRIX_QUBITS:
        message = f"a matrix on {qubits:,} qubits is too large: the most is {MAX_MATRIX_QUBITS}"
        raise FaultError(PastLimit, message)


def matrix_of_steps(
    steps: Sequence[Step], inputs: Sequence[int], outputs: Sequence[int] | None = None
) -> "Amplitudes":
    from lambdaq.simulator.dense.isometry import isometry

    if any(map(box_in, steps)):
        used = [*inputs, *(outputs or ()), *[wire for step in steps for wire in wires_in(step)]]
        steps = without_boxes(steps, count(max(used) + 1).__next__)
    with finding_matrices():
        return isometry(steps, inputs, outputs)


def without_boxes(steps: Sequence[Step], new_wire: Callable[[], int]) -> list[Step]:
    """For a check that must see each gate."""
    if opened_length(steps) > max(MAX_CHECKED_STEPS, len(steps)):
        raise FaultError(PastLimit, f"checking this takes over {MAX_CHECKED_STEPS:,} gates")
    return list(flattened(steps, new_wire))


@contextmanager
def finding_matrices() -> Iterator[None]:
    from lambdaq.simulator.dense.isometry import MatrixTooLargeError, NotZeroError

    try:
        yield
    except MatrixTooLargeError:
        raise FaultError(PastLimit, "too many scratch qubits are in use to find a matrix") from None
    except NotZeroError as dirty:
        assert dirty.release.origin
        problem = DirtyAncilla(dirty.release.origin, dirty.probability, seen_in_a_run=False)
        raise error(problem) from None
