"""Writes the manual's generated pages, and each list of the gates or of the settings.

A test fails while they are stale.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from textwrap import fill

from lambdaq.checker.types.symbols import PRELUDE, Symbol
from lambdaq.ide.descriptions import describe_type, describe_value
from lambdaq.quantum.gates import GATES, PRELUDE_GATES, ControlledGate
from lambdaq.reports.explanations import explanations
from lambdaq.workspace.preludes import prelude
from lambdaq_ls.settings import SECTION, SETTINGS, Rule

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
_NOTICE = "<!-- Written by scripts/references.py from {}. Edit that, and run the script. -->"
_ABOUT_ERRORS = """\
`lambdaq check` does not stop at the first error, but one error can hide another:

- A declaration with a syntax error reports only that.
- A name that a missing import might have supplied is not reported as unknown.
- The [value checks](quantum-control.md#what-is-checked-when) skip a definition that has another
  error, and stop at a definition's first failure.

Some errors need a run or an export to be found. One inside the prelude is reported at your call.
`lambdaq explain CODE` prints the entries below."""


def pages() -> dict[str, str]:
    return {"prelude.md": "\n".join(_prelude()) + "\n", "errors.md": "\n".join(_errors()) + "\n"}


def files_that_list_gates() -> dict[Path, str]:
    """Each file's text, with the part that lists the gates written anew from their table."""
    names = [gate.name for gate in PRELUDE_GATES]
    parts = {
        "lambdaq/stdlib/prelude.lq": (
            r"(\{- Gates -\}\n\n).*?(-- The quantum Fourier)",
            "".join(map(_declaration, PRELUDE_GATES)),
        ),
        "grammars/lambdaq.tmLanguage.json": (
            r'("support\.function\.gate\.lambdaq".*?\(\?:).*?(\))',
            "|".join(names),
        ),
        "editors/nvim/syntax/lambdaq.vim": (
            r"(match lambdaqGate /\\v<%\().*?(\)>/)",
            "|".join(names),
        ),
    }
    return _with_parts_replaced(parts)


def files_that_list_settings() -> dict[Path, str]:
    """Each file's text, with the part that lists the settings written anew from the server's."""
    parts = {
        "docs/editors.md": (r"(\| setting \|[^\n]*\n[-|]+\n).*?(\n\n)", _settings_as_rows()),
        "editors/nvim/doc/lambdaq.txt": (
            r"(\*lambdaq-settings\*.*?\n<\n).*?(\n\n=)",
            _settings_as_help(),
        ),
        # The path of the server is the extension's own setting, and comes last.
        "editors/vscode/package.json": (
            r'("configuration": \{\n.*?"properties": \{\n).*?(,\n +"lambdaq\.serverPath")',
            _settings_as_properties(),
        ),
    }
    return _with_parts_replaced(parts)


def _with_parts_replaced(parts: dict[str, tuple[str, str]]) -> dict[Path, str]:
    """Each file has a pattern with two groups, and the text to put between them."""
    files = {}
    for name, (place, part) in parts.items():
        text = (ROOT / name).read_text(encoding="utf-8")
        if not (found := re.search(place, text, re.DOTALL)):
            raise LookupError(f"nothing in {name} matches {place}")
        files[ROOT / name] = text[: found.end(1)] + part + text[found.start(2) :]
    return files


def _default(rule: Rule) -> str:
    return "unset" if rule.default is None else json.dumps(rule.default)


def _settings_as_rows() -> str:
    return "\n".join(
        f"| `{name}` | {_default(rule)} | {rule.wanted} | {rule.meaning} |"
        for name, rule in SETTINGS.items()
    )


def _settings_as_help() -> str:
    return "\n".join(
        fill(
            f"{rule.meaning} It must be {rule.wanted}. Default: {_default(rule)}.",
            width=78,
            initial_indent=f"{name:15} ",
            subsequent_indent=" " * 16,
        )
        for name, rule in SETTINGS.items()
    )


def _settings_as_properties() -> str:
    # VS Code has a control for a string or a list only if it cannot be null, so unset is empty.
    unset = {"string": "", "array": []}
    properties = {
        f"{SECTION}.{name}": {
            **rule.schema,
            "default": unset.get(str(rule.schema["type"]))
            if rule.default is None
            else rule.default,
            "markdownDescription": rule.meaning,
        }
        for name, rule in SETTINGS.items()
    }
    lines = json.dumps(properties, indent=2, ensure_ascii=False).splitlines()[1:-1]
    return "\n".join(" " * 6 + line for line in lines)


def _declaration(named: ControlledGate) -> str:
    gate = GATES[named.base]
    qubits = ["Qubit"] * (named.controls + gate.targets)
    operand = f"({', '.join(qubits)})" if qubits[1:] else "Qubit"
    return f"-- {named.summary}\n{named.name} : {'Float -> ' * gate.angles}Unitary {operand}\n\n"


def _prelude() -> Iterator[str]:
    module = prelude()
    yield _NOTICE.format("lambdaq/stdlib/prelude.lq")
    yield "# The prelude\n"
    yield "Every program can use these names, and may shadow any of them with its own. Gates have"
    yield "Qiskit's matrices, global phase included, with the first qubit most significant."
    headings = re.finditer(r"^\{- (.+) -\}$", module.source.text, re.MULTILINE)
    rows = {found.start(): f"\n## {found[1]}\n\n| | |\n|---|---|" for found in headings}
    outline = module.outline
    for describe, table in ((describe_value, outline.signatures), (describe_type, outline.types)):
        for name, declared in table.items():
            if not name.startswith("_"):
                code, _, documentation = describe(module, Symbol(PRELUDE, name))
                cells = [text.replace("|", "\\|") for text in (f"`{code}`", documentation)]
                rows[declared.start] = f"| {' | '.join(cells)} |".replace("\n", " ")
    lines = [rows[start] for start in sorted(rows)]
    while not lines[-1].startswith("|"):
        lines.pop()
    yield from lines


def _errors() -> Iterator[str]:
    yield _NOTICE.format("lambdaq/reports/explanations.toml")
    yield "# Errors\n"
    yield _ABOUT_ERRORS
    for code, explanation in explanations().items():
        meaning, wrong, fixed, command = explanation
        mark = f" error={code}" if command == "check" and code != "hole" else ""
        yield f"\n## `{code}`\n\n{meaning}\n\n{explanation.lead_in}\n"
        yield f"```lambdaq{mark}\n{wrong}```\n\nFixed:\n\n```lambdaq\n{fixed}```"


if __name__ == "__main__":
    # The page on the prelude is made from one of these.
    for path, text in (files_that_list_gates() | files_that_list_settings()).items():
        path.write_text(text, encoding="utf-8")
    for page, text in pages().items():
        (DOCS / page).write_text(text, encoding="utf-8")
