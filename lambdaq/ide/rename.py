"""Renames a thing wherever it is mentioned, unless that would change what any name means.

The edit is tried on a copy of the files, which is checked. So no rule of scope is repeated here.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from lambdaq.base.edits import Edit, edited
from lambdaq.base.source import Location
from lambdaq.ide.alignment import aligned
from lambdaq.ide.cursor import Referent
from lambdaq.ide.importers import version_of
from lambdaq.ide.navigation import distinct, references, scope
from lambdaq.ide.occurrences import (
    ImportedFile,
    Occurrence,
    Qualifier,
    TypeParameter,
    mentioning,
    occurrence_at,
    occurrences,
    parts_of,
)
from lambdaq.syntax import ast
from lambdaq.syntax.lexer import NAME_KINDS, canonical, is_capitalised, is_name, tokenize
from lambdaq.workspace.diagnostics import diagnose, errors_in
from lambdaq.workspace.module import Import, Module
from lambdaq.workspace.outline import Declared, read_outline, why_unread
from lambdaq.workspace.preludes import new_module


class RenameError(Exception):
    """Its message tells the user why the name must stay as it is."""


class Replacement(NamedTuple):
    """An edit that names its file."""

    location: Location
    text: str


def replaced(text: str, replacements: Iterable[Replacement]) -> str:
    return edited(text, sorted(Edit(start, end, new) for (_, start, end), new in replacements))


def renamable_at(module: Module, offset: int) -> Occurrence | None:
    """None where no name stands. Raises RenameError for a name that cannot be changed."""
    if not (origin := occurrence_at(module, offset)):
        return None
    match origin.target:
        case None:
            raise RenameError(f"`{origin.name}` does not stand for any one declaration")
        case ImportedFile():
            raise RenameError(f"`{origin.name}` names a file or folder: rename that instead")
        case Referent(symbol) if module.owner(symbol).is_prelude:
            raise RenameError(f"`{origin.name}` is part of the language")
        case Referent(symbol) if module.owner(symbol).is_shipped:
            raise RenameError(f"`{origin.name}` is in a module that ships with lambdaQ")
    if module.is_shipped:
        raise RenameError(f"`{module.name}` ships with lambdaQ")
    return origin


def rename(
    module: Module, origin: Occurrence, new: str, others: Iterable[Module] = ()
) -> list[Replacement]:
    """`others` are the texts that import the one which declares the thing, or may be meant to."""
    if (new := canonical(new)) == origin.name:
        return []
    target = origin.target
    others = [*others, module.owner(target.symbol)] if isinstance(target, Referent) else []
    files = list(scope(module, origin, others))
    _require_fitting_name(module, origin, new)
    searched = dict(files)
    for file in distinct([module, *others]):
        _require_legible(file, searched.get(file, file.outline.declarations), origin)
    edits = list(_edits(module, references(module, origin, others), new))
    trial = _Trial(edits)
    for file, declarations in files:
        _require_same_meanings(file, trial.edited(file), declarations, origin, new)
    for file, _ in files:
        _require_no_new_error(file, trial.edited(file))
    return edits


def _edits(module: Module, found: Iterable[Occurrence], new: str) -> Iterator[Replacement]:
    for declared, within in groupby(found, lambda occurrence: occurrence.declared):
        edits = [Edit(*o.location[1:], _new_text(module, o, new)) for o in within]
        for start, end, text in aligned(declared, edits) if module.notation.is_native else edits:
            yield Replacement(Location(declared.source, start, end), text)


def _new_text(module: Module, found: Occurrence, new: str) -> str:
    """An import that names a type and a constructor with one word goes on naming both."""
    if isinstance(found.target, Referent) and found.declared.parsed.kind == "import":
        owner = module.owner(found.target.symbol)
        if owner.own_value(found.name) and owner.own_type(found.name):
            return f"{found.name}, {new}"
    return new


def _require_fitting_name(module: Module, origin: Occurrence, new: str) -> None:
    if not is_name(new) or new == "_":
        raise RenameError(f"`{new}` cannot be a name")
    if isinstance(origin.target, Qualifier):
        if not is_capitalised(new):
            raise RenameError("a qualifier must start with a capital")
        if new in module.surroundings.qualifiers:
            raise RenameError(f"another import is already called `{new}`")
        return
    if not isinstance(origin.target, Referent):
        if is_capitalised(new):
            raise RenameError("the name of a variable cannot start with a capital")
        return
    symbol, is_type = origin.target
    owner = module.owner(symbol)
    if owner.own_type(new) if is_type else owner.own_value(new):
        raise RenameError(f"`{owner.name}` already declares `{new}`")
    is_constructor = any(variant.name.text == symbol.name for _, variant in owner.outline.variants)
    if (is_type or is_constructor) and not is_capitalised(new):
        raise RenameError("the name of a type or constructor must start with a capital")


def _require_legible(file: Module, within: Sequence[Declared], origin: Occurrence) -> None:
    """A mention that an error hides would be left behind."""
    if why_unread(file.source):
        raise RenameError(f"`{file.name}` cannot be parsed, and may mention `{origin.name}`")
    for declared in mentioning(within, origin.name):
        if not (declared.parsed.problem or isinstance(origin.target, Referent)):
            continue
        understood = {found.span for found in occurrences(file, declared) if found.target}
        words = (token for token in tokenize(declared.parsed.text) if token.kind in NAME_KINDS)
        for span, name in (part for w in words for part in parts_of(declared, w.span, w.text)):
            if name == origin.name and span not in understood and errors_in(diagnose(file)):
                place = _place(file, declared.locate(span))
                reason = f"an error hides what `{origin.name}` means {place}: fix it first"
                raise RenameError(reason)


def _require_same_meanings(
    before: Module, after: Module, within: Sequence[Declared], origin: Occurrence, new: str
) -> None:
    counterparts = dict(zip(before.outline.declarations, after.outline.declarations, strict=False))
    renamed = origin.target
    if isinstance(renamed, Referent):
        renamed = renamed._replace(symbol=renamed.symbol._replace(name=new))
    elif isinstance(renamed, TypeParameter | Qualifier):
        renamed = renamed._replace(name=new)
    for declared in dict.fromkeys([*mentioning(within, origin.name), *mentioning(within, new)]):
        if declared.parsed.kind == "import" or declared not in counterparts:
            continue
        if _shape(declared) != _shape(counterparts[declared]):
            place = _place(before, declared.name_location)
            raise RenameError(f"with `{new}`, the declaration {place} would be read differently")
        earlier = _meanings(before, declared, (origin.name, new))
        later = _meanings(after, counterparts[declared], (origin.name, new))
        for (found, meant), (_, means) in zip(earlier, later, strict=False):
            if meant == renamed or means != (renamed if meant == origin.target else meant):
                place = _place(before, found.location)
                if found.target == origin.target:
                    raise RenameError(f"another `{new}` would capture the `{found.name}` {place}")
                raise RenameError(f"the new name would capture the `{found.name}` {place}")


def _shape(declared: Declared) -> list[tuple[type, int]]:
    root = declared.parsed.declaration
    return [(type(node), len(node.children())) for node in (ast.walk(root) if root else ())]


def _meanings(
    module: Module, declared: Declared, names: Sequence[str]
) -> Iterator[tuple[Occurrence, object]]:
    """A local variable is known by the rank of its binder, which an edit does not change."""
    found = [o for o in occurrences(module, declared) if o.name in names]
    ranks = {occurrence.span: rank for rank, occurrence in enumerate(found)}
    for occurrence in found:
        target = occurrence.target
        yield occurrence, ranks.get(target.span) if isinstance(target, ast.Binder) else target


def _require_no_new_error(before: Module, after: Module) -> None:
    allowed = Counter(error.code for error in errors_in(diagnose(before)))
    for error in errors_in(diagnose(after)):
        allowed[error.code] -= 1
        if allowed[error.code] < 0:
            place = _place(after, error.location)
            raise RenameError(f"that would make an error {place}: {error.message}")


def _place(module: Module, location: Location) -> str:
    return f"on line {location.source.position(location.start)[0] + 1} of `{module.name}`"


class _Trial:
    """The files as they would be after the edits."""

    def __init__(self, edits: Iterable[Replacement]) -> None:
        self._edits: dict[tuple[str, str], list[Replacement]] = defaultdict(list)
        for source, own in groupby(edits, lambda edit: edit.location.source):
            self._edits[version_of(source)] += own
        self._modules: dict[Module, Module] = {}

    def edited(self, module: Module) -> Module:
        if module not in self._modules:
            text = replaced(module.source.text, self._edits[version_of(module.source)])
            source = replace(module.source, text=text)
            outline = read_outline(source, module.outline)
            imports = [
                Import(declared, line.module and self.edited(line.module), line.problem)
                for declared, line in zip(outline.imports, module.imports, strict=True)
            ]
            self._modules[module] = new_module(module.key, outline, imports, module)
        return self._modules[module]
