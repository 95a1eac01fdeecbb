"""The files in play: those open in an editor, and those that they import from disk."""

import os
from collections.abc import Callable
from pathlib import Path

from lambdaq.checker.environment import closest
from lambdaq.checker.graphs import components
from lambdaq.diagnostics import Problem
from lambdaq.source import Source, read_source
from lambdaq.syntax import tree
from lambdaq.workspace.module import Import, Module
from lambdaq.workspace.outline import Declared, Outline, read_outline
from lambdaq.workspace.problems import BadImport

SUFFIX = ".lq"

_ONLY_FILES = (
    "imports are looked for beside this file. Gates, lists and mathematics need no import, "
    "and libraries of other languages cannot be used"
)


def key_of(source: Source) -> str:
    """The same for every spelling of one file's path."""
    return _key(source.path) if source.path else source.name


def _key(path: Path) -> str:
    return os.path.normcase(os.path.realpath(path))


def imported_path(importer: Source, node: tree.Import) -> Path:
    """Text without a file imports from the current folder."""
    folder = importer.path.parent if importer.path else Path()
    wanted = folder.joinpath(*[part.text for part in node.path]).with_suffix(SUFFIX)
    shouted = wanted.with_suffix(SUFFIX.upper())
    return shouted if not os.path.exists(wanted) and os.path.exists(shouted) else wanted  # noqa: PTH110


class Workspace:
    def __init__(self, read: Callable[[Path], Source] = read_source) -> None:
        """`read` gives the text of a file that is not open, or raises OSError."""
        self._read = read
        self._open: dict[str, Source] = {}
        self._modules: dict[str, Module] = {}

    def open(self, source: Source) -> None:
        """From now on this text stands for its file."""
        self._open[key_of(source)] = source

    def close(self, source: Source) -> None:
        self._open.pop(key_of(source), None)
        self._modules.pop(key_of(source), None)

    def module(self, source: Source) -> Module:
        """The text with its imports as they now are. The same object, if none of them changed."""
        root = key_of(source)
        outlines = {root: self._outline(root, source)}
        targets: dict[str, list[str | Problem | None]] = {}

        def imported_by(key: str) -> list[str]:
            targets[key] = [self._find(declared, outlines) for declared in outlines[key].imports]
            return [target for target in targets[key] if isinstance(target, str)]

        for cycle in components([root], imported_by):
            for key in cycle:
                lines = zip(outlines[key].imports, targets[key], strict=True)
                imports = [self._import(declared, target, cycle) for declared, target in lines]
                self._update(key, outlines[key], imports)
        return self._modules[root]

    def _outline(self, key: str, source: Source) -> Outline:
        previous = self._modules[key].outline if key in self._modules else None
        if previous and (previous.source.text, previous.source.name) == (source.text, source.name):
            return previous
        return read_outline(source, previous)

    def _find(self, declared: Declared, outlines: dict[str, Outline]) -> str | Problem | None:
        """The key of the imported file, whose outline is added to `outlines`."""
        node = declared.parsed.declaration
        if declared.parsed.problem or not isinstance(node, tree.Import):
            return None
        path = imported_path(declared.source, node)
        key = _key(path)
        if key not in outlines:
            try:
                outlines[key] = self._outline(key, self._open.get(key) or self._read(path))
            except OSError as error:
                return _unreadable(node, path, error)
        return key

    def _import(self, declared: Declared, target: str | Problem | None, cycle: list[str]) -> Import:
        if not isinstance(target, str):
            return Import(declared, None, target)
        if target not in cycle:
            return Import(declared, self._modules[target])
        assert declared.parsed.declaration
        message = f"importing `{Path(target).name}` leads back to this file"
        advice = "imports cannot form a cycle: move what the files share into another"
        return Import(declared, None, BadImport(declared.parsed.declaration.span, message, advice))

    def _update(self, key: str, outline: Outline, imports: list[Import]) -> None:
        previous = self._modules.get(key)
        unchanged = (
            previous
            and previous.outline is outline
            and list(map(_outcome, previous.imports)) == list(map(_outcome, imports))
        )
        if not unchanged:
            self._modules[key] = Module(key, outline, imports, previous)


def _outcome(found: Import) -> object:
    return found.module, found.problem and found.problem.wording()


def _unreadable(node: tree.Import, path: Path, error: OSError) -> Problem:
    relative = "/".join(part.text for part in node.path) + SUFFIX
    if not isinstance(error, FileNotFoundError):
        return BadImport(node.span, f"cannot read `{relative}`: {error.strerror}")
    if path.stem == SUFFIX[1:]:
        return BadImport(node.span, f"there is no file `{relative}`", f"leave out the `{SUFFIX}`")
    near = closest(path.stem, [other.stem for other in path.parent.glob(f"*{SUFFIX}")])
    advice = f"did you mean `{near}`?" if near else _ONLY_FILES
    return BadImport(node.span, f"there is no file `{relative}`", advice)
