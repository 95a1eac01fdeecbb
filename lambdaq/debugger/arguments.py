"""Reads the arguments of requests, which a user may have written by hand."""

import secrets
from pathlib import Path
from typing import TypeVar

from lambdaq.base.source import read_source
from lambdaq.debugger.refusal import RefusalError
from lambdaq.debugger.timeline import Launch
from lambdaq.debugger.transport import Json
from lambdaq.driver.launch import launched
from lambdaq.workspace.files import Workspace
from lambdaq.workspace.module import Module

_Value = TypeVar("_Value")
_KINDS: dict[type, str] = {
    str: "a string",
    int: "a whole number",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}


def optional(arguments: Json, name: str, kind: type[_Value]) -> _Value | None:
    value = arguments.get(name)
    # A client written in Lua has one empty table for both.
    if value is None or value in ([], {}):
        return None
    if type(value) is not kind:
        raise RefusalError(f"`{name}` must be {_KINDS[kind]}")
    return value


def required(arguments: Json, name: str, kind: type[_Value]) -> _Value:
    if (value := optional(arguments, name, kind)) is None:
        raise RefusalError(f"`{name}` is missing")
    return value


def read_launch(arguments: Json) -> Launch:
    """Raises RefusalError, or LambdaQError if the entry cannot be run."""
    entry = optional(arguments, "entry", str) or "main"
    seed = optional(arguments, "seed", int)
    if seed is not None and seed < 0:
        raise RefusalError("`seed` must be 0 or more")
    outcomes = optional(arguments, "outcomes", list) or []
    if any(type(bit) is not int or bit not in (0, 1) for bit in outcomes):
        raise RefusalError("`outcomes` must be a list of 0s and 1s")
    stops_on_entry = bool(optional(arguments, "stopOnEntry", bool))
    module = read_module(Path(required(arguments, "program", str)))
    with launched(module, entry) as linked:
        linked.require_value()
    seed = secrets.randbits(32) if seed is None else seed
    return Launch(module, entry, seed, outcomes, stops_on_entry)


def read_module(path: Path) -> Module:
    try:
        return Workspace().module(read_source(path.absolute()))
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else "that is no path"
        raise RefusalError(f"cannot read {path}: {reason}") from None
