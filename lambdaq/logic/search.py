"""Looks for an input on which a network gives 1, by running it on many at once."""

from collections.abc import Callable, Iterator
from random import Random

from lambdaq.logic.functions import MAX_TABLE_INPUTS
from lambdaq.logic.network import Network

_LOW_INPUTS = 16
_SAMPLES = 1 << 12
# How many inputs of a wide network are tried.
SAMPLED_INPUTS = 7 * _SAMPLES


def is_searched_in_full(network: Network) -> bool:
    return network.inputs <= MAX_TABLE_INPUTS


def satisfying_input(network: Network, on_run: Callable[[], None]) -> int | None:
    """The least, if it is searched in full. The network has one output."""
    batches = _every_input if is_searched_in_full(network) else _samples
    for columns, cases in batches(network.inputs):
        on_run()
        if found := network.run(columns, cases)[0]:
            case = (found & -found).bit_length() - 1
            return sum((column >> case & 1) << place for place, column in enumerate(columns[::-1]))
    return None


def _every_input(width: int) -> Iterator[tuple[list[int], int]]:
    low = min(width, _LOW_INPUTS)
    counting, ones = counting_columns(low), (1 << (1 << low)) - 1
    for prefix in range(1 << (width - low)):
        fixed = [ones * (prefix >> place & 1) for place in reversed(range(width - low))]
        yield fixed + counting, 1 << low


def _samples(width: int) -> Iterator[tuple[list[int], int]]:
    """The smallest numbers and the largest, then random ones with few ones, half or many."""
    ones, random = (1 << _SAMPLES) - 1, Random(0)
    counting = counting_columns(_SAMPLES.bit_length() - 1)
    for fill in (0, ones):
        yield [fill] * (width - len(counting)) + counting, _SAMPLES
    for draws, flip in ((1, 0), (3, 0), (3, ones), (6, 0), (6, ones)):
        columns = [ones] * width
        for _ in range(draws):
            columns = [column & random.getrandbits(_SAMPLES) for column in columns]
        yield [column ^ flip for column in columns], _SAMPLES


def counting_columns(width: int) -> list[int]:
    """The columns in which case k is the number k."""
    columns: list[int] = []
    for cases in (1 << place for place in range(width)):
        columns = [(1 << cases) - 1 << cases, *[column << cases | column for column in columns]]
    return columns
