"""The command `test`."""

import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import click

from lambdaq.base.diagnostics import Diagnostic, counted
from lambdaq.base.printable import harmless
from lambdaq.cli.inputs import files_under, sources_of
from lambdaq.cli.options import JSON
from lambdaq.cli.progress import watched
from lambdaq.cli.terminal import FAULT, UsageError, show_diagnostics, show_json, style_of
from lambdaq.driver.testing import is_test
from lambdaq.notations.selection import SUFFIXES
from lambdaq.program import Program
from lambdaq.reports.excerpts import render
from lambdaq.reports.junit import junit_xml
from lambdaq.reports.results import TestResult
from lambdaq.workspace.diagnostics import errors_in
from lambdaq.workspace.files import Workspace
from lambdaq.workspace.module import Module


@click.command
@click.argument("paths", nargs=-1, metavar="[PATH]...")
@click.option(
    "-k", "part", default="", metavar="TEXT", help="Run only tests with this in the name."
)
@click.option("--junit", metavar="FILE", help="Also write the results there, as JUnit XML.")
@JSON
def test(paths: tuple[str, ...], part: str, junit: str | None, json: bool) -> None:
    """Run the tests in files and folders, by default the current folder."""
    if junit is not None:
        _require_place_for_report(Path(junit))
    results: list[TestResult] = []
    broken: dict[str, Sequence[Diagnostic]] = {}
    workspace = Workspace()
    sources = sources_of(files_under(paths or ["."]))
    try:
        for source in sources:
            program = Program(module := workspace.module(source))
            if errors := errors_in(program.diagnostics):
                broken[source.name] = errors
                show_diagnostics(errors, sys.stderr)
            for name in module.outline.definitions:
                if not (name.startswith("test") and part.casefold() in name.casefold()):
                    continue
                if not is_test(module, name):
                    _warn_of_lookalike(module, name)
                    continue
                # The file's errors have been looked for once already.
                with watched(module, whole_file=False, title=name) as tested:
                    results.append((program if errors else tested).test(name))
                if not json:
                    _show(results[-1], is_run=not errors)
    except KeyboardInterrupt:
        _report(results, broken, part, junit, json)
        raise
    _report(results, broken, part, junit, json)
    if broken or not all(result.passed for result in results):
        sys.exit(FAULT)


def _warn_of_lookalike(module: Module, name: str) -> None:
    """A test that lacks an argument must not pass for one that has passed."""
    place = module.outline.definitions[name].name_location.file_and_line
    type_ = module.notation.show_scheme(module.result(name).checked.scheme)
    warning = f"warning: `{name}` at {place} is no test: its type is `{type_}`, not `Bit`"
    print(harmless(warning), file=sys.stderr)


def _report(
    results: Sequence[TestResult],
    broken: Mapping[str, Sequence[Diagnostic]],
    part: str,
    junit: str | None,
    json: bool,
) -> None:
    if json:
        show_json({"tests": [result.as_json() for result in results]})
    sys.stdout.flush()
    print(_summary(results, len(broken), part), file=sys.stderr)
    if junit is not None:
        try:
            Path(junit).write_bytes(junit_xml(results, broken))
        except OSError as error:
            raise UsageError(f"cannot write {junit}: {error.strerror}") from None


def _require_place_for_report(path: Path) -> None:
    """Before the tests have taken their time, and before a forgotten name costs a program."""
    if path.suffix.lower() in SUFFIXES or path.is_dir():
        raise UsageError(f"--junit names the report to write, such as tests.xml, and not {path}")
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)


def _show(result: TestResult, *, is_run: bool) -> None:
    style = style_of(sys.stdout)
    verdict = "ok    " if result.passed else style.paint("FAILED", "error")
    lines = [f"{verdict} {harmless(result.file)}:{result.line} {harmless(result.name)}"]
    if not is_run:
        details = ["not run, since its file has errors"]
    elif result.diagnostics:
        details = "\n".join(render(error, style) for error in result.diagnostics).split("\n")
    else:
        details = [style.signs(harmless(line)) for line in result.message.splitlines()]
    print(*lines, *[f"       {line}" for line in details], sep="\n", flush=True)


def _summary(results: Sequence[TestResult], broken: int, part: str) -> str:
    passed = sum(result.passed for result in results)
    summary = f"{passed:,} of {counted(len(results), 'test')} passed"
    if not results and part:
        summary = f"no test has `{harmless(part)}` in its name"
    elif not results:
        summary = "no tests: a test is a definition of type `Bit` whose name starts with `test`"
    return f"{summary}; errors in {counted(broken, 'file')}" if broken else summary
