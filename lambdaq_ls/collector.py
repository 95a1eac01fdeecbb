"""When Python's cycle collector runs. A checked file is millions of long-lived objects."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_THRESHOLDS = (100_000, 10, 100)
# More than the check of 20,000 lines makes. It bounds the garbage of a check that goes on and on.
_OBJECTS_WHILE_POSTPONED = 4_000_000


def collect_seldom() -> None:
    """For the rest of the process, which must have done its imports."""
    gc.freeze()
    gc.set_threshold(*_THRESHOLDS)


@contextmanager
def collection_postponed() -> Iterator[None]:
    """For work that the user waits for. Its objects are gone over once, when it has been sent."""
    objects = gc.get_threshold()[0]
    gc.set_threshold(_OBJECTS_WHILE_POSTPONED)
    try:
        yield
    finally:
        if gc.get_count()[0] > _THRESHOLDS[0] * 2:
            # Straight to the oldest generation, or some keystroke would go over them again.
            gc.collect(1)
        gc.set_threshold(objects)
