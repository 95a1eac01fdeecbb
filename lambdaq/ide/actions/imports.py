"""Imports an unknown name from a file nearby that declares it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from lambdaq.checker.problems import UnknownName
from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.draft import Draft
from lambdaq.ide.actions.site import Site
from lambdaq.source import Source, read_source
from lambdaq.syntax import tree
from lambdaq.syntax.lexer import is_name
from lambdaq.workspace.files import SUFFIX, Workspace, key_of
from lambdaq.workspace.module import Module, declares

_MOST_FILES = 200


class Neighbourhood(NamedTuple):
    """The workspace that a module came from, and the texts that are open in it."""

    workspace: Workspace
    open_files: Sequence[Source] = ()


def imports(site: Site, problem: UnknownName, around: Neighbourhood) -> Iterator[Action]:
    for path, source in _neighbours(site.module, around.open_files):
        if problem.name not in source.text:
            continue
        other = around.workspace.module(source)
        if site.module.key not in other.reachable and declares(other, problem.name):
            edits = _importing(site.module, other, path, problem.name).edits()
            yield Action(f"Import `{problem.name}` from `{path}`", edits, imported=other)


def _neighbours(module: Module, open_files: Sequence[Source]) -> Iterator[tuple[str, Source]]:
    """The files beside the module's and one folder down, each with its name in an import."""
    if module.source.path is None:
        return
    folder = module.source.path.parent
    opened = {key_of(source): source for source in open_files}
    unsaved = [s.path for s in open_files if s.path and folder in s.path.parents[:2]]
    saved = chain(folder.glob(f"*{SUFFIX}"), folder.glob(f"*/*{SUFFIX}"))
    for path in sorted({*unsaved, *islice(saved, _MOST_FILES)}, key=_nearest_first):
        parts, key = path.relative_to(folder).with_suffix("").parts, key_of(Source("", "", path))
        if key != module.key and path.suffix == SUFFIX and all(map(is_name, parts)):
            with suppress(OSError):
                if key in opened or path.is_file():
                    yield ".".join(parts), opened.get(key) or read_source(path)


def _nearest_first(path: Path) -> tuple[int, Path]:
    return len(path.parts), path


def _importing(module: Module, other: Module, path: str, name: str) -> Draft:
    for line, imported, _ in module.imports:
        node = line.parsed.declaration
        if imported is other and isinstance(node, tree.Import) and node.names:
            return Draft(Site(module, line)).insert(node.names[-1].span.end, f", {name}")
    text, outline = f"import {path} ({name})", module.outline
    if sound := [line for line in outline.imports if not line.parsed.problem]:
        return Draft(Site(module, sound[-1])).declare_after(text)
    first = next(declared for declared in outline.declarations if declared.parsed.name)
    return Draft(Site(module, first)).declare_apart(text)
