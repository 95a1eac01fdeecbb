"""Tables of terms by cost, which are filled as they are read and keep only the promising ones."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from lambdaq.ide.actions.term_search.pieces import Candidate, is_out_of_order


class OutOfStepsError(Exception):
    pass


class Steps:
    """A number of steps, which raises OutOfStepsError when more are spent."""

    def __init__(self, count: int) -> None:
        self.spent = 0
        self._count = count

    def spend(self, count: int = 1) -> None:
        self.spent += count
        if self.spent > self._count:
            raise OutOfStepsError


class Breadth(NamedTuple):
    """How many entries a table keeps that use the same variables, and how many of one cost."""

    alike: int
    of_a_cost: int
    # The most that the arguments of an unusual function of the prelude may cost.
    speculation: int

    def times(self, factor: int) -> "Breadth":
        return self._replace(alike=self.alike * factor, of_a_cost=self.of_a_cost * factor)


class Row(NamedTuple):
    """The first so many arguments of a call, or arms of a `case`."""

    items: tuple[Candidate, ...] = ()
    used: int = 0
    disorder: int = 0

    @property
    def samples(self) -> Hashable:
        return tuple([item.samples for item in self.items])

    def and_then(self, item: Candidate) -> "Row":
        disorder = self.disorder + item.disorder + is_out_of_order(self.used, item.used)
        return Row((*self.items, item), self.used | item.used, disorder)


_Entry = TypeVar("_Entry", Candidate, Row)
_Left = TypeVar("_Left")


class Table(Generic[_Entry]):
    """Entries by cost. `make` gives those whose parts cost so much, each with a surcharge."""

    def __init__(
        self,
        make: Callable[[int], Iterable[tuple[_Entry, int]]],
        telling: int,
        breadth: Breadth,
        *,
        by_value: bool = False,
    ) -> None:
        """Two entries are alike if they use the same `telling` variables and have equal samples.

        `by_value` says that the samples are all there is to know of an entry.
        """
        self._by_value = by_value
        self._make: Callable[[int], Iterable[tuple[_Entry, int]]] = make
        self._telling = telling
        self._breadth = breadth
        self._levels: list[list[_Entry]] = [[]]
        self._waiting: dict[int, list[_Entry]] = defaultdict(list)
        self._counts: Counter[Hashable] = Counter()

    def at(self, cost: int) -> Sequence[_Entry]:
        while (level := len(self._levels)) <= cost:
            for entry, surcharge in self._make(level):
                self._waiting[level + surcharge].append(entry)
            self._levels.append(self._promising(self._waiting.pop(level, [])))
        return self._levels[max(cost, 0)]

    def _promising(self, entries: list[_Entry]) -> list[_Entry]:
        telling, kept = self._telling, []
        entries.sort(key=lambda entry: (-(entry.used & telling).bit_count(), entry.disorder))
        for entry in entries:
            key = entry.used & telling, entry.samples
            room = 1 if self._by_value and entry.samples else self._breadth.alike
            # A single word is always kept: the first few of those are not better than the rest.
            if self._counts[key] < room or _is_one_word(entry):
                self._counts[key] += 1
                kept.append(entry)
                if len(kept) == self._breadth.of_a_cost:
                    break
        return kept


def joined(
    left: Callable[[int], Sequence[_Left]],
    least_left: int,
    right: Callable[[int], Sequence[Candidate]],
    cost: int,
    steps: Steps,
) -> Iterator[tuple[_Left, Candidate]]:
    """Each pair whose costs add up. The dearer side is made only if the cheaper has something."""
    for share in range(least_left, cost if least_left else min(cost, 1)):
        is_left_cheaper = 2 * share < cost
        if left(share) if is_left_cheaper else right(cost - share):
            firsts, seconds = left(share), right(cost - share)
            steps.spend(len(firsts) * len(seconds))
            yield from ((first, second) for first in firsts for second in seconds)


def _is_one_word(entry: Candidate | Row) -> bool:
    return isinstance(entry, Candidate) and " " not in entry.term.text
