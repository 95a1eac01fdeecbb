"""What each error code means, with a wrong program and a fixed one."""

import tomllib
from functools import cache
from pathlib import Path
from textwrap import fill, indent
from typing import NamedTuple


class Explanation(NamedTuple):
    """The manual's entry for an error code.

    `command` is the one that finds the error in `wrong`, or "editor" for a lint.
    """

    meaning: str
    wrong: str
    fixed: str
    command: str = "check"

    @property
    def lead_in(self) -> str:
        if self.command == "editor":
            return "An editor marks it here:"
        return f"`lambdaq {self.command}` reports it here:"


@cache
def explanations() -> dict[str, Explanation]:
    table = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {code: Explanation(**fields) for code, fields in table.items()}


def explanation_text(code: str) -> str:
    meaning, wrong, fixed, _ = explanation = explanations()[code]
    return (
        f"{fill(f'{code}: {meaning}', 80)}\n\n"
        f"{explanation.lead_in}\n\n{indent(wrong, '    ')}\n"
        f"Fixed:\n\n{indent(fixed, '    ').rstrip()}"
    )
