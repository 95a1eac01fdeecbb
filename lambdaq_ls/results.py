"""What each command returns. This runs in a worker."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import chdir, contextmanager, suppress
from typing import Any, TypeAlias

from lambdaq.base.diagnostics import Diagnostic, LambdaQError
from lambdaq.base.printable import harmless
from lambdaq.base.source import Location
from lambdaq.devices.errors import DeviceError
from lambdaq.driver.testing import is_test
from lambdaq.driver.widths import has_fixed_width, parameter_shapes
from lambdaq.program import Program
from lambdaq.reports.excerpts import as_json, render
from lambdaq.reports.result_text import (
    cost_text,
    counts_text,
    matrix_text,
    noisy_counts_text,
    state_text,
)
from lambdaq.reports.results import Counts, Watcher, complex_json
from lambdaq.workspace.entries import entry_module
from lambdaq.workspace.files import key_of
from lambdaq.workspace.module import ENTRY, Module

Json: TypeAlias = dict[str, Any]

# Exact probabilities come with a run only if they add no wait that a user would notice.
_MAX_EXACT_OUTCOMES = 512
_MAX_EXACT_SECONDS = 0.5


class _TooCostlyError(Exception):
    """Exact probabilities would take too long."""


def perform(module: Module, job: Json, watcher: Watcher) -> Json:
    if job["kind"] == "test" and not is_test(module, job["entry"]):
        return failure(f"`{job['entry']}` is not a test: a `Bit` whose name starts with `test`")
    if job["kind"] not in ("run", "state", "test") and not _has_open_width(module, job["entry"]):
        job = job | {"qubits": None}
    try:
        if job["kind"] == "run":
            return (_run_twice if job["noise"] else _run)(module, job, watcher)
        return _COMMANDS[job["kind"]](Program(module, whole_file=False, watcher=watcher), job)
    except LambdaQError as error:
        return failure(error.diagnostics[0].message, error.diagnostics)
    except DeviceError as error:
        reader = "`lambdaq.qasmFor`, " if job["kind"] == "qasm" and job["qasmFor"] else ""
        advice = f"Check the settings {reader}`lambdaq.coupling` and `lambdaq.basis`."
        return failure(f"{error}\n{advice}")


def failure(message: str, diagnostics: Sequence[Diagnostic] = ()) -> Json:
    text = "\n\n".join(map(render, diagnostics)) or message
    return {"error": message, "text": text, "diagnostics": list(map(as_json, diagnostics))}


def packed(location: Location) -> list[Any]:
    """For the server, which has the same texts under the same keys."""
    return [key_of(location.source), location.start, location.end]


def _has_open_width(module: Module, entry: str) -> bool:
    meaning = entry_module(module, entry).result(ENTRY.name).meaning
    return not has_fixed_width(parameter_shapes(meaning.scheme.type, meaning.sizes))


def _run(module: Module, job: Json, watcher: Watcher) -> Json:
    counts, fields = _sample(module, job, watcher, 0)
    return fields | {"text": counts_text(counts)}


def _run_twice(module: Module, job: Json, watcher: Watcher) -> Json:
    """Without the noise and then with it. Only the first run's printing is passed on."""
    noise = job["noise"]
    first = Watcher(lambda done: watcher.progress(done / 2), watcher.printed)
    second = Watcher(lambda done: watcher.progress((1 + done) / 2), lambda _: None)
    clean, clean_fields = _sample(module, job, first, 0)
    try:
        noisy, fields = _sample(module, job, second, noise)
    except LambdaQError as error:
        failed = failure(error.diagnostics[0].message, error.diagnostics)
        advice = f"That is with `noise` at {noise:g}. With 0, the program runs."
        return failed | {"text": f"{failed['text']}\n\n{advice}"}
    text = noisy_counts_text(clean, noisy, noise)
    return fields | {"noise": noise, "clean": clean_fields, "text": text}


def _sample(module: Module, job: Json, watcher: Watcher, noise: float) -> tuple[Counts, Json]:
    program = Program(module, whole_file=False, watcher=watcher)
    counts = program.run(job["entry"], shots=job["shots"], seed=job["seed"], noise=noise)
    if len(counts.counts) > _MAX_EXACT_OUTCOMES:
        return counts, counts.as_json()
    return counts, counts.as_json() | _probabilities_if_cheap(module, job["entry"], noise)


def _probabilities_if_cheap(module: Module, entry: str, noise: float) -> Json:
    deadline = time.thread_time() + _MAX_EXACT_SECONDS

    def watch(_: float) -> None:
        if time.thread_time() > deadline:
            raise _TooCostlyError

    # A path that no shot took may still fail, or there may be too many paths.
    with suppress(_TooCostlyError, LambdaQError):
        quiet = Program(module, whole_file=False, watcher=Watcher(watch, lambda _: None))
        if len(found := quiet.probabilities(entry, noise=noise)) <= _MAX_EXACT_OUTCOMES:
            return {"probabilities": found}
    return {}


def _state(program: Program, job: Json) -> Json:
    branches = program.state(job["entry"])
    return {"branches": [branch.as_json() for branch in branches], "text": state_text(branches)}


def _circuit(program: Program, job: Json) -> Json:
    with _export_options(job) as options:
        drawing = program.draw(job["entry"], depth=job["depth"], boxes=job["boxes"], **options)
    counts = {"qubits": drawing.qubits, "depth": drawing.depth, "gates": drawing.gates}
    pictures = {"svg": drawing.svg(), "text": drawing.text(job["width"])}
    return {**counts, **pictures, "sources": list(map(packed, drawing.sources))}


def _cost(program: Program, job: Json) -> Json:
    cost = program.cost(job["entry"], qubits=(width := job["qubits"]), reuse=job["reuse"] or None)
    text = cost_text(cost) + (f", at width {width:,}" if width else "")
    return {**cost.as_json(), "registerWidth": width, "text": text}


def _qasm(program: Program, job: Json) -> Json:
    with _export_options(job) as options:
        form = {"reader": job["qasmFor"]} if job["qasmFor"] else {"version": job["qasmVersion"]}
        return {"text": program.qasm(job["entry"], **form, **options)}


def _qir(program: Program, job: Json) -> Json:
    options = {"qubits": job["qubits"], "optimise": job["optimise"], "reuse": job["reuse"] or None}
    try:
        return {"text": program.qir(job["entry"], **options)}
    except DeviceError as error:
        # No setting is at fault.
        return failure(str(error))


def _matrix(program: Program, job: Json) -> Json:
    rows = program.matrix(job["entry"], qubits=job["qubits"])
    return {"matrix": [list(map(complex_json, row)) for row in rows], "text": matrix_text(rows)}


def _test(program: Program, job: Json) -> Json:
    result = program.test(job["entry"])
    errors = result.diagnostics
    text = "passed" if result.passed else "\n".join(map(harmless, result.message.split("\n")))
    return result.as_json() | (failure(errors[0].message, errors) if errors else {"text": text})


@contextmanager
def _export_options(job: Json) -> Iterator[Json]:
    """Meanwhile a relative device file is in the workspace folder."""
    with chdir(job["folder"]):
        options = {name: job[name] for name in ("qubits", "optimise", "coupling", "basis")}
        yield options | {"reuse": job["reuse"] or None}


_COMMANDS: Mapping[str, Callable[[Program, Json], Json]] = {
    "state": _state,
    "circuit": _circuit,
    "cost": _cost,
    "qasm": _qasm,
    "qir": _qir,
    "matrix": _matrix,
    "test": _test,
}
