"""What an action is: a title, and the edits that it makes."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Literal, NamedTuple, TypeAlias

from lambdaq.base.diagnostics import Diagnostic
from lambdaq.base.edits import Edit
from lambdaq.workspace.module import Module
from lambdaq.workspace.resolution import ModuleName

Kind: TypeAlias = Literal["quickfix", "refactor.rewrite", "refactor.extract"]


class Action(NamedTuple):
    """A change on offer. Its edits are in order and do not overlap. `fixes` is gone after them."""

    title: str
    edits: Sequence[Edit]
    kind: Kind = "quickfix"
    fixes: Diagnostic | None = None
    # The files named by the import lines that the edits write or change.
    imported: Mapping[ModuleName, Module] = MappingProxyType({})
    # The codes of errors that the one which it fixes may have kept the checker from seeing.
    may_uncover: tuple[str, ...] = ()
    # It takes away code that never mattered, so each number that is left must keep its type.
    keeps_number_types: bool = False
    # The codes of warnings that it must not bring, any more than an error.
    refused_warnings: tuple[str, ...] = ()
    # It has no edits yet: a worker must search for them, at the hole that starts here.
    searches_at: int | None = None
