"""Makes a program's results from its circuit's readings.

The classical work is one Boolean network, which is run on all the cases at once. The cases are then
grouped by its outputs, and each group's value is built once. Work that cannot be compiled is done
as it was deferred, once for each distinct reading.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack

import numpy as np

from lambdaq.evaluator.backends import omissions
from lambdaq.evaluator.to_logic.interpreter import Outcome
from lambdaq.evaluator.to_logic.measurements import MeasurementLogic
from lambdaq.evaluator.to_logic.values import Number, Union
from lambdaq.evaluator.vm.symbolic import Assumptions, Deferred, bits_behind
from lambdaq.evaluator.vm.values import Value, fields_of, fully_known, with_fields
from lambdaq.execution.readings import Readings
from lambdaq.logic.arrays import BitRows, bits_of, numbers_of, rows_of
from lambdaq.logic.network import FALSE, TRUE, Literal

_MAX_COUNTED_BITS = 16
_BITS_DECODED_AT_ONCE = 1 << 16
_ALWAYS_FAILS = Outcome(None, TRUE)


class Readout:
    """The classical work that makes one value from the measured `bits` of a circuit."""

    def __init__(self, value: Value, assumptions: Assumptions, logic: MeasurementLogic) -> None:
        self._value = value
        self._assumptions = assumptions
        self._told = sorted({*bits_behind([value]), *omissions.bits_needed(assumptions.omissions)})
        # Some of those are derived from others.
        self._derivation = logic.network([logic.literal(bit) for bit in self._told])
        self.bits = sorted(self._derivation[1])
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
            rows, weights = _groups([column(bit, 0) for bit in self.bits], readings)
            for bits, weight in zip(rows.T.view(np.uint8), weights, strict=True):
                yield self._replayed(bits.tolist()), weight
            return
        network, inputs = self._network
        failing, *outputs = network.run([column(bit, 0) for bit in inputs], readings.cases)
        if failing:
            case = failing.bit_length() - 1
            self._replayed([column(bit, 0) >> case & 1 for bit in self.bits])
            raise AssertionError("the network fails on a reading, and the program does not")
        rows, weights = _groups(outputs, readings)
        rows = np.vstack([rows, np.tile([[False], [True]], len(weights))])
        places = {literal: place for place, literal in enumerate([*self._roots, FALSE, TRUE])}
        at_once = _BITS_DECODED_AT_ONCE // len(rows) + 1
        for first in range(0, len(weights), at_once):
            some = slice(first, first + at_once)
            values = _decoded(self._unknown, rows[:, some], places)
            yield from zip(values, weights[some], strict=True)

    def _fault(self, logic: MeasurementLogic) -> Literal | None:
        fault = FALSE
        for outcomes, _, what in self._assumptions.omissions:
            if not (found := logic.outcome(what) if isinstance(what, Deferred) else _ALWAYS_FAILS):
                return None
            if (own := found.fault) != FALSE:
                path = [logic.literal(bit) ^ 1 ^ value for bit, value in outcomes.items()]
                fault = logic.builder.either(fault, logic.builder.all([own, *path]))
        return fault

    def _replayed(self, values: Sequence[int]) -> Value:
        read, (network, inputs) = dict(zip(self.bits, values, strict=True)), self._derivation
        told = network.run([read[bit] for bit in inputs], 1)
        with ExitStack() as stack:
            for bit, value in zip(self._told, told, strict=True):
                stack.enter_context(self._assumptions.assuming(bit, value))
            omissions.replay(self._assumptions)
            return fully_known(self._value)


def _groups(columns: list[int], readings: Readings) -> tuple[BitRows, list[float]]:
    """Each distinct combination of the columns' bits as one case, and the weight of each."""
    rows = rows_of(columns, readings.cases)
    if len(rows) <= _MAX_COUNTED_BITS:
        weights = np.bincount(numbers_of(rows), readings.weights)
        numbers = np.flatnonzero(weights)
        return bits_of(numbers, len(rows)), weights[numbers].tolist()
    packed = np.ascontiguousarray(np.packbits(rows, axis=0).T)
    keys = packed.view(f"V{packed.shape[1]}").reshape(-1)
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    return rows[:, firsts], np.bincount(groups, readings.weights).tolist()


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


def _decoded(value: Value, rows: BitRows, places: Mapping[Literal, int]) -> list[Value]:
    """The value in each case. `places` has the row of each literal."""
    cases = rows.shape[1]
    if isinstance(value, Number):
        word = value.word
        bits = rows[[places[literal] for literal in reversed(word.bits)]]
        numbers = numbers_of(bits)
        if word.low < 0:
            numbers[bits[0]] -= 1 << len(bits)
        return list(numbers.tolist())
    if isinstance(value, Union):
        values: list[Value] = [None] * cases
        for guard, alternative in value.alternatives.values():
            if chosen := np.flatnonzero(rows[places[guard]]).tolist():
                own = _decoded(alternative, rows[:, chosen], places)
                for case, found in zip(chosen, own, strict=True):
                    values[case] = found
        return values
    if fields := [_decoded(field, rows, places) for field in fields_of(value)]:
        return [with_fields(value, own) for own in zip(*fields, strict=True)]
    return [value] * cases
