"""Room for the tree walks to follow long chains, such as thousands of `let`s or pipeline stages."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

# Calls from Python to Python use no C stack. So a walk may go this deep, as long as it never
# recurses by way of a generator or a built-in such as `map`.
_DEPTH = 200_000

_lock = threading.Lock()
_earlier_limits: list[int] = []


@contextmanager
def deep_recursion() -> Iterator[None]:
    with _lock:
        _earlier_limits.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_DEPTH, _earlier_limits[-1]))
    try:
        yield
    finally:
        with _lock:
            sys.setrecursionlimit(_earlier_limits.pop())
