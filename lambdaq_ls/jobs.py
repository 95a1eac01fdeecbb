"""The jobs that a worker does. A job carries the text of every file that it needs."""

import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from lambdaq.base.diagnostics import Diagnostic, LambdaQError, Related
from lambdaq.base.recursion import deep_recursion
from lambdaq.base.source import Location, Source
from lambdaq.conversion.sources import from_qasm
from lambdaq.driver.late_diagnostics import size_warnings, value_diagnostics
from lambdaq.reports.results import Watcher
from lambdaq.workspace.files import Workspace, key_of
from lambdaq.workspace.module import Module
from lambdaq_ls.results import Json, failure, packed, perform

# The counts that are made by then are shown, and an edit is noticed, before more are begun.
_SECONDS_FOR_A_BATCH_OF_COSTS = 0.5


def job_for(module: Module, kind: str, **details: Any) -> Json:
    others = [m for m in module.reachable.values() if m is not module and not m.is_prelude]
    sources = [m.source for m in (module, *others)]
    files = [[source.name, source.text, source.path and str(source.path)] for source in sources]
    return {**details, "kind": kind, "files": files}


class JobRunner:
    """A worker's runner of jobs. It keeps its workspace, and so checks only what has changed."""

    def __init__(self, notify: Callable[[Json], None]) -> None:
        """`notify` tells the server of something before the job's result."""
        self._notify = notify
        self._workspace = Workspace()
        self._sources: dict[str, Source] = {}

    def run(self, job: Json, watcher: Watcher) -> Json:
        if job["kind"] == "convert":
            return _convert(Source(job["name"], job["text"], job["path"] and Path(job["path"])))
        module = self._module(job["files"])
        if job["kind"] == "values":
            found = [*value_diagnostics(module), *size_warnings(module)]
            return {"diagnostics": [_pack(diagnostic) for diagnostic in found]}
        if job["kind"] == "fill":
            return _fill(module, job["offset"], watcher)
        if job["kind"] == "goal":
            return _goal(module, job)
        if job["kind"] == "costs":
            return _costs(module, job, self._notify)
        return perform(module, job, watcher)

    def _module(self, files: list[list[Any]]) -> Module:
        sources = [Source(name, text, path and Path(path)) for name, text, path in files]
        earlier, self._sources = self._sources, {key_of(source): source for source in sources}
        for key in earlier.keys() - self._sources.keys():
            self._workspace.close(earlier[key])
        for source in sources:
            self._workspace.open(source)
        return self._workspace.module(sources[0])


def _convert(source: Source) -> Json:
    try:
        return {"text": from_qasm(source)}
    except LambdaQError as error:
        first = error.diagnostics[0]
        return failure(f"{first.location.file_and_line}: {first.message}", error.diagnostics)


def _fill(module: Module, offset: int, watcher: Watcher) -> Json:
    # It brings in NumPy, which the server's own process does without.
    from lambdaq.ide.actions.guided_search.search import fill_to_pass_tests

    term, edits, message = fill_to_pass_tests(module, offset, watcher.progress)
    return {"term": term, "edits": edits, "text": message} if term else failure(message)


def _goal(module: Module, job: Json) -> Json:
    from lambdaq.ide.goal.goal import goal_at
    from lambdaq.ide.goal.rendering import as_json

    with deep_recursion():
        goal = goal_at(module, job["offset"], job["entry"], job["call"])
        return {"goal": goal and as_json(module, goal)}


def _costs(module: Module, job: Json, notify: Callable[[Json], None]) -> Json:
    """Each definition is announced first, so that the server knows which one never ended."""
    from lambdaq.ide.cost_labels import Fingerprints, cost_label

    with deep_recursion():
        fingerprints = Fingerprints(module)
        present = {name: f"{fingerprints.of(name)} {job['width']}" for name in job["names"]}
    changed = [name for name in present if present[name] != job["known"].get(name)]
    deadline = time.monotonic() + _SECONDS_FOR_A_BATCH_OF_COSTS
    for name in changed:
        notify(notice := {"name": name, "fingerprint": present[name]})
        notify(notice | {"label": cost_label(module, name, job["width"])})
        if time.monotonic() > deadline:
            return {"finished": name == changed[-1]}
    return {"finished": True}


def _pack(diagnostic: Diagnostic) -> Json:
    related = [[packed(location), message] for location, message in diagnostic.related]
    located = {"location": packed(diagnostic.location), "related": related}
    return {**vars(diagnostic), **located, "problem": None}


def unpack_location(module: Module, key: str, start: int, end: int) -> Location:
    """One from a job that was made for this very module."""
    return Location(module.reachable[key].source, start, end)


def unpack_diagnostic(module: Module, found: Json) -> Diagnostic:
    """One from the job `values`."""
    place = partial(unpack_location, module)
    related = tuple(Related(place(*location), message) for location, message in found["related"])
    return Diagnostic(**{**found, "location": place(*found["location"]), "related": related})


def places_of(module: Module, errors: Iterable[Json]) -> Iterator[Related]:
    """Each error of a command's result, and the calls that led to it, if they are in a file."""
    sources = {reached.source.name: reached.source for reached in module.reachable.values()}
    for error in errors:
        for place in (error, *error["related"]):
            if source := sources.get(place["file"]):
                start = source.line_starts[place["line"] - 1] + place["column"] - 1
                end = source.line_starts[place["end_line"] - 1] + place["end_column"] - 1
                yield Related(Location(source, start, end), place["message"])
