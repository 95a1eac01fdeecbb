"""Each wrong program in the folders here gives the messages in the `.snap` file beside it.

A program is checked. If it opens with comments such as `-- lambdaq run -e 'f 1'`, it is given to
each of those commands instead. `-- lambdaq-ls` stands for the hints that only an editor shows,
and `-- lambdaq.evaluate` for that method of the Python API.
What is in a folder named `lib` is only there to be imported.
`pytest tests/diagnostics --update-snapshots` writes the snapshots again.
"""

import argparse
import contextlib
import importlib
import pkgutil
import shlex
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pytest
from support import command

import lambdaq
from lambdaq.base.diagnostics import Problem
from lambdaq.base.source import read_source
from lambdaq.ide.implied import discard_hints
from lambdaq.ide.lints import Linter
from lambdaq.reports.excerpts import render
from lambdaq.workspace.files import Workspace

FOLDER = Path(__file__).parent
PROGRAMS = sorted(
    path
    for path in FOLDER.glob("*/*")
    if path.suffix in (".lq", ".fq", ".sg") and path.parent.name != "lib"
)

ARGUMENTS = argparse.ArgumentParser()
ARGUMENTS.add_argument("method", choices=["run", "state", "matrix", "qasm", "evaluate"])
ARGUMENTS.add_argument("-e", dest="entry", default="main")
ARGUMENTS.add_argument("--qubits", type=int, default=argparse.SUPPRESS)


class Transcript(NamedTuple):
    text: str
    problem_classes: set


def commands_in(path):
    lines = path.read_text(encoding="utf-8", errors="replace").splitlines()
    opening = takewhile(lambda line: line.startswith("-- lambdaq"), lines)
    return [line.removeprefix("-- ") for line in opening] or ["lambdaq check"]


def diagnostics_of(program, name, line):
    if line == "lambdaq check":
        return program.diagnostics
    if line == "lambdaq-ls":
        module = Workspace().module(read_source(Path(name)))
        return (*discard_hints(module), *Linter().lints(module))
    options = vars(ARGUMENTS.parse_args(shlex.split(line.replace("lambdaq.", "lambdaq ", 1))[1:]))
    try:
        getattr(program, options.pop("method"))(**options)
    except lambdaq.LambdaQError as failure:
        return failure.diagnostics
    return ()


@cache
def transcript_of(path):
    made, shown, blocks = [], set(), []
    make = Problem.diagnostic

    def make_and_note(problem, *arguments, **options):
        diagnostic = make(problem, *arguments, **options)
        made.append((type(problem), diagnostic.location))
        return diagnostic

    with contextlib.chdir(path.parent), mock.patch.object(Problem, "diagnostic", make_and_note):
        program = lambdaq.load(path.name)
        for line in commands_in(path):
            diagnostics = diagnostics_of(program, path.name, line)
            assert diagnostics, f"`{line}` finds nothing wrong with {path.name}"
            shown.update(diagnostic.location for diagnostic in diagnostics)
            blocks += [f"$ {line} {path.name}", *map(render, diagnostics)]
    return Transcript("\n\n".join(blocks) + "\n", {kind for kind, at in made if at in shown})


def snapshot_of(path):
    return path.with_name(f"{path.name}.snap")


def subclasses_of(base):
    return {kind for child in base.__subclasses__() for kind in (child, *subclasses_of(child))}


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_wrong_program_gives_its_snapshot(path, pytestconfig):
    text, snapshot = transcript_of(path).text, snapshot_of(path)
    if pytestconfig.getoption("update_snapshots"):
        snapshot.write_text(text, encoding="utf-8", newline="\n")
    assert snapshot.exists(), "write it with `pytest tests/diagnostics --update-snapshots`"
    assert text == snapshot.read_text(encoding="utf-8")


def test_every_snapshot_has_its_program():
    assert set(FOLDER.rglob("*.snap")) - set(map(snapshot_of, PROGRAMS)) == set()


def test_every_kind_of_problem_is_in_a_snapshot():
    for module in pkgutil.walk_packages(lambdaq.__path__, "lambdaq."):
        if module.name != "lambdaq.__main__":
            importlib.import_module(module.name)
    # A class with no code is only a base for others.
    declared = {kind for kind in subclasses_of(Problem) if hasattr(kind, "code")}
    shown = {kind for path in PROGRAMS for kind in transcript_of(path).problem_classes}
    assert sorted(kind.__name__ for kind in declared - shown) == []


@pytest.mark.parametrize("name", ["imports/broken.lq", "running/hole.lq"])
def test_a_snapshot_is_what_the_command_prints(name):
    path = FOLDER / name
    (line,) = commands_in(path)
    done = command(*shlex.split(line)[1:], path.name, cwd=path.parent)
    _, messages = snapshot_of(path).read_text(encoding="utf-8").split("\n\n", 1)
    assert messages in done.stdout + done.stderr
