"""The server puts off collecting garbage while the user waits, and then catches up."""

import gc
import weakref

from lambdaq_ls.collector import collection_postponed


class Cycle:
    def __init__(self):
        self.itself = self


def test_garbage_outlives_the_work_and_is_then_collected():
    thresholds = gc.get_threshold()
    with collection_postponed():
        garbage = weakref.ref(Cycle())
        kept = [[] for _ in range(250_000)]
        assert garbage() is not None
    assert (garbage(), gc.get_threshold(), len(kept)) == (None, thresholds, 250_000)
