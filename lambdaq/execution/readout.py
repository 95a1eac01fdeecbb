"""Makes a program's results from its circuit's readings.

The classical work is one Boolean network, which is run on all the cases at once. The cases are then
grouped by its outputs, and each group's value is built once. Work that cannot be compiled is done
as it was deferred, once for each distinct reading.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack

import numpy as np

from lambdaq.evaluator.backends import omissions
from lambdaq.evaluator.to_logic.measurements import MeasurementLogic
from lambdaq.evaluator.to_logic.values import Number, Union
from lambdaq.evaluator.vm.symbolic import Assumptions, Deferred, bits_behind
from lambdaq.evaluator.vm.values import Value, fields_of, fully_known, with_fields
from lambdaq.execution.readings import Readings
from lambdaq.logic.arrays import numbers_of, rows_of
from lambdaq.logic.network import FALSE, TRUE, Literal

_MAX_COUNTED_BITS = 16


class Readout:
    """For one value of a circuit that has been built. `bits` are those that it must be told."""

    def __init__(self, value: Value, assumptions: Assumptions, logic: MeasurementLogic) -> None:
        self._value = value
        self._assumptions = assumptions
        self.bits = sorted({*bits_behind([value]), *omissions.bits_needed(assumptions.omissions)})
        self._roots: list[Literal] = []
        self._network = None
        if (outcome := logic.outcome(value)) and (fault := self._fault(logic)) is not None:
            self._unknown = outcome.value
            self._roots = sorted(set(_literals_in(outcome.value)) - {FALSE, TRUE})
            self._network = logic.network([fault, *self._roots])

    @property
    def is_compiled(self) -> bool:
        return self._network is not None

    def results(self, readings: Readings) -> Iterator[tuple[Value, float]]:
        """Each value with its weight. It raises the error of a case in which a run would fail."""
        column = readings.columns.get
        if not self._network:
            for bits, weight in _groups([column(bit, 0) for bit in self.bits], readings):
                yield self._replayed(bits), weight
            return
        network, inputs = self._network
        failing, *outputs = network.run([column(bit, 0) for bit in inputs], readings.cases)
        if failing:
            case = failing.bit_length() - 1
            self._replayed([column(bit, 0) >> case & 1 for bit in self.bits])
            raise AssertionError("the network fails on a reading, and the program does not")
        for bits, weight in _groups(outputs, readings):
            values = dict(zip([FALSE, TRUE, *self._roots], [0, 1, *bits], strict=True))
            yield _decoded(self._unknown, values), weight

    def _fault(self, logic: MeasurementLogic) -> Literal | None:
        fault = FALSE
        for outcomes, _, what in self._assumptions.omissions:
            if (own := logic.fault(what) if isinstance(what, Deferred) else TRUE) is None:
                return None
            if own != FALSE:
                path = [logic.literal(bit) ^ 1 ^ value for bit, value in outcomes.items()]
                fault = logic.builder.either(fault, logic.builder.all([own, *path]))
        return fault

    def _replayed(self, values: Sequence[int]) -> Value:
        with ExitStack() as stack:
            for bit, value in zip(self.bits, values, strict=True):
                stack.enter_context(self._assumptions.assuming(bit, value))
            omissions.replay(self._assumptions)
            return fully_known(self._value)


def _groups(columns: list[int], readings: Readings) -> Iterator[tuple[list[int], float]]:
    """Each distinct combination of the columns' bits, with the weight of its cases."""
    rows, width = rows_of(columns, readings.cases), len(columns)
    if width <= _MAX_COUNTED_BITS:
        weights = np.bincount(numbers_of(rows), readings.weights)
        for number in np.flatnonzero(weights).tolist():
            yield [number >> place & 1 for place in reversed(range(width))], weights.item(number)
        return
    packed = np.ascontiguousarray(np.packbits(rows, axis=0).T)
    keys = packed.view(f"V{packed.shape[1]}").reshape(-1)
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    for case, weight in zip(firsts, np.bincount(groups, readings.weights).tolist(), strict=True):
        yield rows[:, case].view(np.uint8).tolist(), weight


def _literals_in(value: Value) -> Iterator[Literal]:
    pending = [value]
    while pending:
        if isinstance(value := pending.pop(), Number):
            yield from value.word.bits
        elif isinstance(value, Union):
            yield from (guard for guard, _ in value.alternatives.values())
            pending += [alternative for _, alternative in value.alternatives.values()]
        else:
            pending += fields_of(value)


def _decoded(value: Value, bits: Mapping[Literal, int]) -> Value:
    if isinstance(value, Number):
        return value.word.value_at([bits[literal] for literal in value.word.bits])
    if isinstance(value, Union):
        return _decoded(
            next(own for guard, own in value.alternatives.values() if bits[guard]), bits
        )
    fields = [_decoded(field, bits) for field in fields_of(value)]
    return with_fields(value, fields) if fields else value
