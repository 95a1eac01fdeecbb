"""Applies many gates in one pass over memory.

The state is cut into chunks that fit in a core's cache, each holding every value of the wires that
the gates touch. Within a chunk each block of gates is a reordering and one BLAS product. CNOTs
between blocks are part of the reordering, and axes are left where the last block put them.
"""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from lambdaq.operations import Apply
from lambdaq.simulator.fusion import BLOCK_WIDTH, Schedule
from lambdaq.simulator.kernels import Amplitudes, matrix_of

CHUNK_WIDTH = 15
# A chunk always has the last few axes, so that it is made of whole cache lines.
LINE_WIDTH = 3
_FEWEST_CHUNKS_A_THREAD = 4

_Indices: TypeAlias = NDArray[np.intp]


class _Stage(NamedTuple):
    order: _Indices
    matrix: NDArray[np.inexact]


def sweep(
    amplitudes: Amplitudes, wires: Sequence[int], touched: set[int], operations: Sequence[Apply]
) -> tuple[int, ...]:
    """Applies narrow operations on the `touched` wires in place, and gives the new axis order."""
    spare = [wire for wire in reversed(wires) if wire not in touched]
    inside = touched.union(spare[: max(CHUNK_WIDTH - len(touched), 0)])
    strides = {wire: 1 << place for place, wire in enumerate(reversed(wires))}
    before = [wire for wire in wires if wire in inside]
    stages, after = _plan(before, operations, amplitudes.dtype)
    offsets = _offsets([strides[wire] for wire in before])
    starts = _offsets([strides[wire] for wire in wires if wire not in inside]).tolist()
    # The first reordering is done as the chunk is fetched.
    fetch = offsets[stages[0].order]

    def work(share: Sequence[int]) -> None:
        ordered, done = (np.empty(len(offsets), amplitudes.dtype) for _ in range(2))
        for start in share:
            source = home = amplitudes[start:]
            for order, matrix in stages:
                source.take(fetch if source is home else order, out=ordered, mode="clip")
                rows, kind = len(matrix), matrix.dtype
                np.matmul(
                    matrix,
                    ordered.view(kind).reshape(rows, -1),
                    out=done.view(kind).reshape(rows, -1),
                )
                source = done
            home[offsets] = done

    threads = max(min(_cores(), len(starts) // _FEWEST_CHUNKS_A_THREAD), 1)
    # Products this small lose more than they gain from BLAS's own threads.
    with _libraries().limit(limits=1, user_api="blas"):
        if threads == 1:
            work(starts)
        else:
            size = -(-len(starts) // threads)
            with ThreadPoolExecutor(threads) as pool:
                list(pool.map(work, [starts[k : k + size] for k in range(0, len(starts), size)]))
    moved = dict(zip(before, after, strict=True))
    return tuple(moved.get(wire, wire) for wire in wires)


def _plan(
    wires: list[int], operations: Sequence[Apply], dtype: np.dtype[np.complexfloating]
) -> tuple[list[_Stage], list[int]]:
    schedule, stages = Schedule(operations), []
    while schedule.ready():
        flips = schedule.take_flips()
        block = schedule.take_block(BLOCK_WIDTH)
        front = [wire for wire in wires if wire in block.wires]
        reordered = front + [wire for wire in wires if wire not in block.wires]
        order = _reordering(tuple(wires), tuple(flips), tuple(reordered))
        matrix = _fused(tuple(block.operations), tuple(front)).astype(dtype)
        # A real matrix acts on real and imaginary parts alike, for half the work.
        stages.append(_Stage(order, matrix if matrix.imag.any() else matrix.real.copy()))
        wires = reordered
    return stages, wires


@lru_cache(maxsize=128)
def _fused(operations: tuple[Apply, ...], wires: tuple[int, ...]) -> Amplitudes:
    return matrix_of(operations, wires)


@lru_cache(maxsize=16)
def _reordering(
    before: tuple[int, ...], flips: tuple[Apply, ...], after: tuple[int, ...]
) -> _Indices:
    """Where each amplitude comes from, when the flips are made and then the axes are moved."""
    strides = {wire: 1 << place for place, wire in enumerate(reversed(before))}
    origins = _offsets([strides[wire] for wire in after])
    for flip in reversed(flips):
        mask = sum(strides[wire] for wire, _ in flip.controls)
        wanted = sum(strides[wire] for wire, value in flip.controls if value)
        origins ^= (origins & mask == wanted) * strides[flip.targets[0]]
    return origins


def _offsets(strides: Sequence[int]) -> _Indices:
    """The sum of each subset of the strides, with the first as the most significant."""
    offsets = np.zeros(1 << len(strides), dtype=np.intp)
    for place, stride in enumerate(reversed(strides)):
        np.add(offsets[: 1 << place], stride, out=offsets[1 << place : 2 << place])
    return offsets


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


@cache
def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
