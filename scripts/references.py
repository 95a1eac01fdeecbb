"""Writes the manual's pages that are made from the code. A test fails while they are stale."""

import re
from collections.abc import Iterator
from pathlib import Path

from lambdaq.checker.symbols import PRELUDE, Symbol
from lambdaq.ide.descriptions import describe_type, describe_value
from lambdaq.reports.explanations import explanations
from lambdaq.workspace.module import prelude

DOCS = Path(__file__).resolve().parent.parent / "docs"
_NOTICE = "<!-- Written by scripts/references.py from {}. Edit that, and run the script. -->"


def pages() -> dict[str, str]:
    return {"prelude.md": "\n".join(_prelude()) + "\n", "errors.md": "\n".join(_errors()) + "\n"}


def _prelude() -> Iterator[str]:
    module = prelude()
    yield _NOTICE.format("lambdaq/stdlib/prelude.lq")
    yield "# The prelude\n"
    yield "Every program can use these names, and may hide any of them with its own. Gates have"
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
    yield "One check reports all of a file's errors. A run-time error inside the prelude is"
    yield "reported at your call. `lambdaq explain CODE` prints the entries below."
    for code, (meaning, wrong, mended, command) in explanations().items():
        mark = f" error={code}" if command == "check" and code != "hole" else ""
        yield f"\n## `{code}`\n\n{meaning}\n\n`lambdaq {command}` reports it here:\n"
        yield f"```lambdaq{mark}\n{wrong}```\n\nMended:\n\n```lambdaq\n{mended}```"


if __name__ == "__main__":
    for page, text in pages().items():
        (DOCS / page).write_text(text, encoding="utf-8")
