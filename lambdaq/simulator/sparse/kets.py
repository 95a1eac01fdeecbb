"""Many basis states at once, as an array of words with a column for each.

A wire's *place* p is bit p mod 64 of row p div 64. So a gate reads and writes whole rows.
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Kets: TypeAlias = NDArray[np.uint64]
Indices: TypeAlias = NDArray[np.intp]

WORD_BITS = 64
# Little-endian on any machine, since words are also read as bytes.
WORD = np.dtype("<u8")
_BITS = [np.uint64(1 << shift) for shift in range(WORD_BITS)]


def words_for(places: int) -> int:
    return max(-(-places // WORD_BITS), 1)


def column_of(ket: int, words: int) -> Kets:
    """One basis state, from a number whose bit p is that of place p."""
    return np.frombuffer(ket.to_bytes(words * WORD.itemsize, "little"), WORD).reshape(-1, 1)


def number_of(column: Kets) -> int:
    """The inverse of `column_of`."""
    return int.from_bytes(column.astype(WORD, copy=False).tobytes(), "little")


def mask_of(places: Iterable[int], words: int) -> Kets:
    return column_of(sum([1 << place for place in places]), words)


def has_value(kets: Kets, place: int, value: int = 1) -> NDArray[np.bool_]:
    bits: Kets = kets[place // WORD_BITS] & _BITS[place % WORD_BITS]
    return bits.astype(np.bool_) if value else np.logical_not(bits)


def flip(kets: Kets, place: int, where: NDArray[np.bool_] | bool) -> None:
    kets[place // WORD_BITS] ^= _BITS[place % WORD_BITS] * where


def bit_rows(kets: Kets, places: Sequence[int]) -> NDArray[np.bool_]:
    """A row for each place."""
    at = np.array(places, np.intp)
    octets = np.ascontiguousarray(kets, WORD).view(np.uint8).reshape(len(kets), -1, WORD.itemsize)
    rows = octets[at // WORD_BITS, :, at % WORD_BITS // 8]
    rows >>= (at % 8).astype(np.uint8)[:, None]
    rows &= 1
    return rows.view(np.bool_)


def indices_at(kets: Kets, places: Sequence[int]) -> Indices:
    """The number in a few places of each, the first most significant."""
    indices = np.zeros(kets.shape[1], np.intp)
    for place in places:
        indices <<= 1
        indices |= has_value(kets, place)
    return indices


def flip_by_index(kets: Kets, places: Sequence[int], indices: Indices) -> None:
    for shift, place in enumerate(reversed(places)):
        flip(kets, place, (indices >> shift & 1).astype(np.bool_))


def numbers_at(kets: Kets, places: Sequence[int]) -> list[int]:
    """As `indices_at`, for any number of places."""
    packed = np.packbits(bit_rows(kets, places), axis=0).T.copy()
    return [int.from_bytes(row, "big") >> (-len(places) % 8) for row in map(bytes, packed)]


def classes(kets: Kets) -> tuple[Indices, Indices]:
    """A column for each distinct basis state, and for every column which of those it equals."""
    varying = kets[(kets != kets[:, :1]).any(axis=1)]
    order = np.lexsort(varying) if len(varying) else np.arange(kets.shape[1])
    is_new = np.zeros(len(order), np.bool_)
    is_new[0] = True
    for row in varying:
        ordered = row[order]
        is_new[1:] |= ordered[1:] != ordered[:-1]
    labels = np.empty(len(order), np.intp)
    labels[order] = np.cumsum(is_new) - 1
    return order[is_new], labels
