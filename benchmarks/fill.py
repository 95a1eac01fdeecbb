"""How often Fill writes the term that is wanted, on the holes in `holes/`."""

import re
import statistics
import time
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import Row
from lambdaq.base.source import Source
from lambdaq.ide.actions import actions_at
from lambdaq.syntax import ast
from lambdaq.workspace.files import Workspace

_FOLDER = Path(__file__).parent / "holes"
_CURSOR = "‸"
_FILL = re.compile(r"Fill with `(.*)`")


class Outcome(NamedTuple):
    """What was offered at one hole. `place` is that of the wanted term, from 0."""

    name: str
    offered: list[str]
    place: int | None
    seconds: float


def outcomes(list_name: str) -> Iterator[Outcome]:
    holes = tomllib.loads((_FOLDER / f"{list_name}.toml").read_text(encoding="utf-8"))
    for name, hole in holes.items():
        offset = hole["text"].index(_CURSOR)
        module = Workspace().module(Source("holes.lq", hole["text"].replace(_CURSOR, "")))
        module.check_all()
        start = time.process_time()
        titles = [action.title for action in actions_at(module, offset, offset)]
        seconds = time.process_time() - start
        offered = [found[1] for found in map(_FILL.fullmatch, titles) if found]
        wanted = set(map(_canonical, hole["wanted"]))
        places = (place for place, term in enumerate(offered) if _canonical(term) in wanted)
        yield Outcome(name, offered, next(places, None), seconds)


def _canonical(term: str) -> str:
    """With the variables that it binds numbered, so that their names do not count."""
    outline = Workspace().module(Source("term.lq", f"term = {term}")).outline
    tree = outline.definitions["term"].parsed.declaration
    assert tree
    bound = [node.name for node in ast.walk(tree) if isinstance(node, ast.Binder)]
    numbers: dict[str, int] = {}

    def numbered(word: re.Match[str]) -> str:
        return f"#{numbers.setdefault(word[0], len(numbers))}" if word[0] in bound else word[0]

    # Each arm of a `case` names its variables afresh.
    arms = []
    for arm in term.split(";") if term.startswith("case") else [term]:
        numbers.clear()
        arms.append(re.sub(r"\w+", numbered, arm))
    return ";".join(arms)


def table() -> Iterator[Row]:
    yield ["holes", "number", "first", "offered", "median", "slowest"]
    for name in ("tuned", "fresh"):
        found = list(outcomes(name))
        first = sum(outcome.place == 0 for outcome in found)
        offered = sum(outcome.place is not None for outcome in found)
        waits = [outcome.seconds for outcome in found]
        times = (f"{1000 * wait:.0f} ms" for wait in (statistics.median(waits), max(waits)))
        yield [name, str(len(found)), str(first), str(offered), *times]
