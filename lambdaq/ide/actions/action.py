"""What an action is: a title, and the edits that it makes."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from lambdaq.diagnostics import Diagnostic
from lambdaq.ide.edits import Edit
from lambdaq.workspace.module import Module

Kind: TypeAlias = Literal["quickfix", "refactor.rewrite", "refactor.extract"]


class Action(NamedTuple):
    """The edits are in the file's order, and do not overlap. `fixes` is gone after them."""

    title: str
    edits: Sequence[Edit]
    kind: Kind = "quickfix"
    fixes: Diagnostic | None = None
    # The file that the edits import.
    imported: Module | None = None
