"""The jobs that a worker does. A job carries the text of every file that it needs."""

from collections.abc import Iterable, Iterator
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
from lambdaq_ls.results import Json, failure, perform


def job_for(module: Module, kind: str, **details: Any) -> Json:
    others = [m for m in module.reachable.values() if m is not module and not m.is_prelude]
    sources = [m.source for m in (module, *others)]
    files = [[source.name, source.text, source.path and str(source.path)] for source in sources]
    return {**details, "kind": kind, "files": files}


class JobRunner:
    """A worker's runner of jobs. It keeps its workspace, and so checks only what has changed."""

    def __init__(self) -> None:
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


def _pack(diagnostic: Diagnostic) -> Json:
    def place(location: Location) -> list[Any]:
        return [key_of(location.source), location.start, location.end]

    related = [[place(location), message] for location, message in diagnostic.related]
    located = {"location": place(diagnostic.location), "related": related}
    return {**vars(diagnostic), **located, "problem": None}


def unpack_diagnostic(module: Module, packed: Json) -> Diagnostic:
    """A diagnostic from the job `values`, which must have been made for this very module."""

    def place(key: str, start: int, end: int) -> Location:
        return Location(module.reachable[key].source, start, end)

    related = tuple(Related(place(*location), message) for location, message in packed["related"])
    return Diagnostic(**{**packed, "location": place(*packed["location"]), "related": related})


def places_of(module: Module, errors: Iterable[Json]) -> Iterator[Related]:
    """Each error of a command's result, and the calls that led to it, if they are in a file."""
    sources = {reached.source.name: reached.source for reached in module.reachable.values()}
    for error in errors:
        for place in (error, *error["related"]):
            if source := sources.get(place["file"]):
                start = source.line_starts[place["line"] - 1] + place["column"] - 1
                end = source.line_starts[place["end_line"] - 1] + place["end_column"] - 1
                yield Related(Location(source, start, end), place["message"])
