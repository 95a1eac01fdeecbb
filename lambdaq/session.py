"""What a REPL or a notebook knows: a loaded file, and the declarations since. It prints nothing.

Each change is tried on a new module, and takes effect in one last assignment. So an error or an
interrupt leaves the session as it was.
"""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from lambdaq.base.diagnostics import Diagnostic, LambdaQError, listed
from lambdaq.base.source import Source
from lambdaq.checker.errors.general import BareSignature, DuplicateName
from lambdaq.checker.resolve.environment import Global
from lambdaq.program import Program
from lambdaq.syntax import ast
from lambdaq.workspace.diagnostics import errors_in, errors_within
from lambdaq.workspace.files import Workspace
from lambdaq.workspace.module import Module
from lambdaq.workspace.outline import Declared, read_outline
from lambdaq.workspace.preludes import new_module

# A declaration's kind and name. A later one with the same key replaces it.
_Key: TypeAlias = tuple[str, str]


class _State(NamedTuple):
    """The loaded file, the text of each declaration since, and the module that they make."""

    file: Module | None
    accepted: dict[_Key, str]
    # Signatures that wait for the next definition of their name. Any present one stays until then.
    announced: dict[_Key, str]
    module: Module


class Change(NamedTuple):
    """What new text or a load did. `broken` names earlier declarations that now have errors."""

    defined: list[str]
    warnings: list[Diagnostic]
    broken: list[str]
    # The session with the new text first, where a run's errors have that text's own lines.
    as_entered: Module

    @property
    def note_on_the_broken(self) -> str:
        names = listed([f"`{name}`" for name in self.broken])
        return f"this leaves errors in {names}, to be fixed before use"


class Session:
    """A loaded file and the declarations typed since, as one module."""

    def __init__(self, name: str = "<repl>") -> None:
        """`name` stands for a file's in diagnostics."""
        self._name = name
        self._workspace = Workspace()
        self._state = _State(None, {}, {}, self._workspace.module(Source(self._name, "")))

    @property
    def module(self) -> Module:
        return self._state.module

    @property
    def file(self) -> Module | None:
        return self._state.file

    def scope_of(self, expression: str) -> Module:
        """A name alone, from the loaded file, runs as that file's notation would have it."""
        file, name = self.file, expression.strip()
        if not file or name not in file.outline.definitions:
            return self.module
        meaning = self.module.value(name)
        is_its_own = isinstance(meaning, Global) and meaning.symbol.module == file.key
        return file if is_its_own else self.module

    def load(self, source: Source | None) -> Change:
        """Puts the file in place of the last, and reads imports again. Raises LambdaQError."""
        file = self._workspace.module(source) if source else None
        diagnostics = Program(file).diagnostics if file else ()
        if errors := errors_in(diagnostics):
            raise LambdaQError(errors)
        state = self._state_of(file, self._state.accepted, self._state.announced)
        return self._adopt(state, state.module, [], diagnostics)

    def declare(self, text: str) -> Change:
        """Raises LambdaQError if the new declarations themselves have errors."""
        file, accepted, announced, _ = self._state
        outline = read_outline(Source(self._name, text))
        if errors := errors_in(outline.diagnostics()):
            raise LambdaQError(errors)
        entered = {_key(declared): declared.parsed.text for declared in outline.declarations}
        named = {*outline.definitions, *outline.signatures}
        earlier = {
            (kind, name): old
            for (kind, name), old in accepted.items()
            if (kind, name) not in entered and (kind in ("type", "import") or name not in named)
        }
        unanswered = {key: old for key, old in announced.items() if key not in entered}
        # The new text comes first, so that its errors' lines count from its own first line.
        trial = self._module_of(file, [text, *_in_force(earlier, unanswered)])
        found = [d for d in Program(trial).diagnostics if _concerns(d, self._name, len(text))]
        if errors := errors_in(d for d in found if not _is_bare_signature(d, trial)):
            raise LambdaQError(errors)

        waiting = {
            (kind, name): signature
            for (kind, name), signature in (announced | entered).items()
            if kind == "signature" and name not in outline.definitions
        }
        replaced = {("signature", name) for name in outline.definitions}
        kept = {key: old for key, old in accepted.items() if key not in replaced}
        added = {key: new for key, new in (announced | entered).items() if key not in waiting}
        state = self._state_of(file, kept | added, waiting)
        return self._adopt(state, trial, list(outline.definitions), found)

    def _state_of(
        self, file: Module | None, accepted: dict[_Key, str], announced: dict[_Key, str]
    ) -> _State:
        return _State(
            file, accepted, announced, self._module_of(file, _in_force(accepted, announced))
        )

    def _module_of(self, file: Module | None, texts: list[str]) -> Module:
        alone = self._workspace.module(Source(self._name, "\n".join(texts)))
        return new_module(alone.key, alone.outline, alone.imports, self.module, enclosing=file)

    def _adopt(
        self, state: _State, as_entered: Module, defined: list[str], found: Iterable[Diagnostic]
    ) -> Change:
        already = _broken_in(self.module)
        broken = [name for name in _broken_in(state.module) if name not in already]
        self._state = state
        return Change(defined, warnings_in(found), broken, as_entered)


def warnings_in(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    return [diagnostic for diagnostic in diagnostics if diagnostic.severity == "warning"]


def _key(declared: Declared) -> _Key:
    parsed = declared.parsed
    if isinstance(node := parsed.declaration, ast.Import) and node.qualifier:
        return parsed.kind, node.qualifier.text
    if not parsed.name:
        return parsed.kind, " ".join(parsed.text.split())
    return "type" if parsed.kind == "data" else parsed.kind, parsed.name.text


def _in_force(accepted: dict[_Key, str], announced: dict[_Key, str]) -> list[str]:
    """A signature without a definition lets others mention the name, as mutual recursion needs."""
    bare = [text for (_, name), text in announced.items() if ("definition", name) not in accepted]
    return [*accepted.values(), *bare]


def _concerns(diagnostic: Diagnostic, name: str, length: int) -> bool:
    """Whether it is about the first so many characters. A clash is reported at its later side."""
    places = [diagnostic.location]
    if diagnostic.code == DuplicateName.code:
        places += [related.location for related in diagnostic.related]
    return any(place.source.name == name and place.start <= length for place in places)


def _is_bare_signature(diagnostic: Diagnostic, module: Module) -> bool:
    signature = module.outline.signatures.get(diagnostic.location.text)
    at_its_name = signature is not None and signature.name_location == diagnostic.location
    return at_its_name and diagnostic.code == BareSignature.code


def _broken_in(module: Module) -> list[str]:
    names = (
        _key(declared)[1]
        for declared in module.outline.declarations
        if not all(_is_bare_signature(d, module) for d in errors_within(module, [declared]))
    )
    return list(dict.fromkeys(names))
