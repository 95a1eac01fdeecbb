"""Makes one pass over a vector, in place: every stage on one chunk, and then on the next.

A stage is a reordering and one BLAS product. The product is of real numbers, for which BLAS has
faster kernels.
"""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from lambdaq.quantum.operations import Apply
from lambdaq.simulator.dense.fusion import Pass, Stage
from lambdaq.simulator.dense.kernels import Amplitudes

_FEWEST_CHUNKS_A_THREAD = 2

_Indices: TypeAlias = NDArray[np.intp]
_Reals: TypeAlias = NDArray[np.floating]


class _Step(NamedTuple):
    """A stage as arrays: a reordering, and at most one matrix, for the first or the last axes."""

    origins: _Indices
    on_first: _Reals | None = None
    on_last: _Reals | None = None


def sweep(amplitudes: Amplitudes, planned: Pass) -> None:
    axes, chunk = planned.before, planned.chunk
    outer = [wire for wire in axes if wire not in chunk]
    chunks = amplitudes.reshape((2,) * len(axes)).transpose(list(map(axes.index, (*outer, *chunk))))
    orders = [chunk, *[stage.order for stage in planned.stages]]
    real = amplitudes.real.dtype
    steps = [_step(stage, o, real) for stage, o in zip(planned.stages, orders, strict=False)]
    # The threads share this iterator, so that none waits for a slower one.
    places = product((0, 1), repeat=len(outer))
    helpers = min(_cores(), (1 << len(outer)) // _FEWEST_CHUNKS_A_THREAD) - 1
    with one_blas_thread():
        shares = [_pool().submit(_work, chunks, places, len(chunk), steps) for _ in range(helpers)]
        _work(chunks, places, len(chunk), steps)
        for share in shares:
            # A share that has not started is not needed, and after a fork it never would start.
            if not share.cancel():
                share.result()


def _work(
    chunks: Amplitudes, places: Iterator[tuple[int, ...]], width: int, steps: Sequence[_Step]
) -> None:
    held, spare = (np.empty((2,) * width, chunks.dtype) for _ in range(2))
    real = held.real.dtype
    for place in places:
        held[...] = chunks[place]
        for origins, on_first, on_last in steps:
            # Of the modes that need no buffer, this is the fastest. No index is out of range.
            held.take(origins, out=spare.reshape(-1), mode="wrap")
            given, made = spare.reshape(-1).view(real), held.reshape(-1).view(real)
            if on_first is not None:
                shape = len(on_first), -1
                np.matmul(on_first, given.reshape(shape), out=made.reshape(shape))
            elif on_last is not None:
                shape = -1, len(on_last)
                np.matmul(given.reshape(shape), on_last, out=made.reshape(shape))
            else:
                held, spare = spare, held
        chunks[place] = held


def _step(stage: Stage, before: tuple[int, ...], real: np.dtype[np.floating]) -> _Step:
    origins, matrix = _reordering(before, stage.controlled_xs, stage.order), stage.matrix
    if matrix is None:
        return _Step(origins)
    if not matrix.imag.any():
        return _Step(origins, on_first=matrix.real.astype(real))
    # Where the real and the imaginary part of each amplitude go.
    images = np.stack([matrix.T, 1j * matrix.T], axis=1).reshape(-1, len(matrix))
    return _Step(origins, on_last=np.ascontiguousarray(images).view(np.float64).astype(real))


@lru_cache(maxsize=8)
def _reordering(
    before: tuple[int, ...], controlled_xs: tuple[Apply, ...], after: tuple[int, ...]
) -> _Indices:
    """Where each amplitude comes from, when the gates are applied and then the axes are moved."""
    strides = {wire: 1 << place for place, wire in enumerate(reversed(before))}
    steps = [strides[wire] for wire in after]
    # CNOTs are affine maps, so it is enough to follow zero and a step along each axis.
    is_affine = all(len(gate.controls) == 1 for gate in controlled_xs)
    origins = np.array([0, *steps]) if is_affine else _span(0, steps)
    for gate in reversed(controlled_xs):
        mask = sum(strides[wire] for wire, _ in gate.controls)
        wanted = sum(strides[wire] for wire, value in gate.controls if value)
        origins ^= (origins & mask == wanted) * strides[gate.targets[0]]
    return _span(origins[0], (origins[1:] ^ origins[0]).tolist()) if is_affine else origins


def _span(start: int, steps: Sequence[int]) -> _Indices:
    """The exclusive or of `start` and each subset of the steps, the first most significant."""
    spanned = np.empty(1 << len(steps), dtype=np.intp)
    spanned[0] = start
    for place, step in enumerate(reversed(steps)):
        np.bitwise_xor(spanned[: 1 << place], step, out=spanned[1 << place : 2 << place])
    return spanned


def one_blas_thread() -> AbstractContextManager[object]:
    """Small products lose more than they gain from BLAS's own threads."""
    limit: AbstractContextManager[object] = _libraries().limit(limits=1, user_api="blas")
    return limit


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(_cores())


@cache
def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
