"""How much of the examples' sizes is proved, and how many off-by-one slips are caught."""

import re
import tempfile
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import Row, require
from lambdaq.base.diagnostics import Diagnostic, LambdaQError
from lambdaq.base.source import Source, read_source
from lambdaq.checker.sizes.log import Verdict
from lambdaq.checker.types.terms import INT, defaulted
from lambdaq.driver.testing import is_test
from lambdaq.program import Program
from lambdaq.reports.results import Watcher
from lambdaq.syntax import ast
from lambdaq.workspace.diagnostics import diagnose
from lambdaq.workspace.files import Workspace
from lambdaq.workspace.module import Module

_EXAMPLES = sorted((Path(__file__).parent.parent / "examples").glob("*.lq"))
_SHOTS = 8
_SECONDS_FOR_A_MUTANT = 2
_SIGNATURE = re.compile(r"(?m)^\w+ : .*")
_WRITTEN_SIZE = re.compile(r"; [^\]]*|\(\w+ : (Int)\)")


class Fate(NamedTuple):
    """Where one mutant meets a `bad-size`. `in_a_run` is None if the run took too long."""

    in_types: bool
    in_check: bool
    in_a_run: bool | None


class _TooSlowError(Exception):
    """A mutant may never end."""


def verdicts(module: Module) -> Iterator[Verdict]:
    for name in module.outline.definitions:
        if sizes := module.result(name).sizes:
            yield from (ruling.verdict for ruling in sizes.rulings())


def mutants(module: Module) -> Iterator[str]:
    """The text with one `Int` numeral or variable off by one, outside the tests."""
    text = module.source.text
    for name, declared in module.outline.definitions.items():
        typed = module.result(name).checked.typed
        if typed is None or is_test(module, name):
            continue
        for node, type_ in typed.types.items():
            is_operand = isinstance(node, ast.Number) or node in typed.names.locals
            if is_operand and defaulted(type_) is INT:
                place = declared.locate(node.span)
                for sign in "+-":
                    yield f"{text[: place.start]}({place.text} {sign} 1){text[place.end :]}"


def without_sizes(text: str) -> str:
    """So that nothing refuses a mutant before its run, and only a real misfit fails in it."""
    return _SIGNATURE.sub(lambda signature: _WRITTEN_SIZE.sub(r"\1", signature[0]), text)


def _has_bad_size(diagnostics: Iterable[Diagnostic]) -> bool:
    return any(diagnostic.code == "bad-size" for diagnostic in diagnostics)


def _fails_in_a_run(module: Module) -> bool | None:
    deadline = time.process_time() + _SECONDS_FOR_A_MUTANT

    def progress(_: float) -> None:
        if time.process_time() > deadline:
            raise _TooSlowError

    program = Program(module, whole_file=False, watcher=Watcher(progress))
    try:
        try:
            program.run(shots=_SHOTS, seed=0)
        except LambdaQError as failure:
            if _has_bad_size(failure.diagnostics):
                return True
        return any(_has_bad_size(program.test(name).diagnostics) for name in program.tests)
    except _TooSlowError:
        return None


def fates(example: Path, plain_folder: Path) -> Iterator[Fate]:
    """`plain_folder` has the examples without their sizes, for the imports of those that run."""
    workspace, plain_path = Workspace(), plain_folder / example.name
    original = workspace.module(read_source(example))
    plain = workspace.module(read_source(plain_path))
    require(not diagnose(plain) and _fails_in_a_run(plain) is False, f"{example.name} fails")
    for text in list(mutants(original)):
        module = workspace.module(Source(example.name, text, example))
        in_types, in_check = map(_has_bad_size, (diagnose(module), Program(module).diagnostics))
        plain = workspace.module(Source(example.name, without_sizes(text), plain_path))
        yield Fate(in_types, in_check, _fails_in_a_run(plain))


def table() -> Iterator[Row]:
    def row(title: str, part: int, whole: int) -> Row:
        return [title, f"{part} of {whole}", f"{part / whole:.0%}"]

    yield ["in the examples", "number", "share"]
    found = Counter(
        v for path in _EXAMPLES for v in verdicts(Workspace().module(read_source(path)))
    )
    for verdict in Verdict:
        title = f"demands that are {verdict.name.lower().replace('_', ' ')}"
        yield row(title, found[verdict], found.total())
    with tempfile.TemporaryDirectory() as folder:
        for path in _EXAMPLES:
            text = without_sizes(path.read_text(encoding="utf-8"))
            Path(folder, path.name).write_text(text, encoding="utf-8")
        every = [fate for path in _EXAMPLES for fate in fates(path, Path(folder))]
    failing = [fate for fate in every if fate.in_a_run]
    yield row("mutants caught before the run", sum(f.in_check for f in every), len(every))
    yield row("mutants that fail with `bad-size` in a run", len(failing), len(every))
    yield row("of those, caught before the run", sum(f.in_check for f in failing), len(failing))
    yield row("of those, caught by types alone", sum(f.in_types for f in failing), len(failing))
    stopped = sum(fate.in_a_run is None for fate in every)
    yield row(f"mutants whose run was stopped after {_SECONDS_FOR_A_MUTANT} s", stopped, len(every))
