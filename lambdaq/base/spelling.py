"""Finds the name that another is a misspelling of. A different word is no misspelling."""

import re
from collections.abc import Iterable
from functools import lru_cache

# Most short names are one letter away from another word, as `min` is from `sin`.
_SHORT = 3
# From this length a name may have a wrong first letter, and from the next one, two slips.
_LONG, _VERY_LONG = 6, 8
# Each keystroke in an unknown name goes over all the names of a file.
_MAX_REMEMBERED = 20_000
_DIGITS = re.compile(r"\d+")
_REPEATED = re.compile(r"(.)\1+")
_ENDING = re.compile(r"s|(?<=e)d|.?ed|.?ing|ment")


def closest(name: str, candidates: Iterable[str]) -> str | None:
    """The candidate that `name` is most likely a misspelling of."""
    typed = _folded(name)
    near = (
        (slips, candidate.casefold() != name.casefold(), -len(meant), candidate)
        for candidate in candidates
        if candidate != name and (slips := _slips(typed, meant := _folded(candidate))) is not None
        # The gate `CS` is no slip for `cis`.
        if not slips or len(typed) >= _SHORT or name[0] == candidate[0]
    )
    return min(near, default=(None,))[-1]


@lru_cache(maxsize=_MAX_REMEMBERED)
def _folded(name: str) -> str:
    """Without what varies from one style of naming to another."""
    return name.casefold().replace("_", "").replace("'", "")


def _slips(typed: str, meant: str) -> int | None:
    """How many slips turn `meant` into `typed`, if they are few and of a likely kind."""
    if not (typed and meant):
        return None
    # A wrong first letter is the only slip allowed, and it leaves the last one right.
    if typed[0] != meant[0] and typed[-1] != meant[-1] and len(typed) + len(meant) > 4:
        return None
    if typed == meant:
        return 0
    if len(meant) >= _SHORT and typed.startswith(meant) and _ENDING.fullmatch(typed, len(meant)):
        return min(len(typed) - len(meant), 2)
    shorter = min(len(typed), len(meant))
    starts_alike = typed[0] == meant[0]
    most = 2 if starts_alike and max(len(typed), len(meant)) >= _VERY_LONG else 1
    if (slips := _distance(typed, meant, most)) > most:
        return None
    if _DIGITS.findall(typed) != _DIGITS.findall(meant):
        return None
    is_reordered = sorted(typed) == sorted(meant)
    is_stuttered = _REPEATED.sub(r"\1", typed) == _REPEATED.sub(r"\1", meant)
    if shorter >= _SHORT and (is_reordered or is_stuttered):
        return slips
    if typed.startswith(meant):
        # As in `asinh` and `measureX`.
        return None
    if shorter <= _SHORT:
        return slips if starts_alike and len(meant) > len(typed) > 1 else None
    return slips if starts_alike or len(meant) >= _LONG else None


def _distance(a: str, b: str, most: int) -> int:
    """The letters to add, drop, change or exchange with a neighbour. It stops past `most`."""
    if abs(len(a) - len(b)) > most:
        return most + 1
    same = next((k for k, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), None)
    if same is None:
        return abs(len(a) - len(b))
    if not most:
        return 1
    a, b = a[same:], b[same:]
    rests = [(a[1:], b), (a, b[1:]), (a[1:], b[1:])]
    if a[:2] == b[1::-1]:
        rests.append((a[2:], b[2:]))
    return 1 + min(_distance(x, y, most - 1) for x, y in rests)
