"""Finds the imports, and the names in their lists, that nothing in a file uses."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from lambdaq.base.source import Span
from lambdaq.checker.errors.lints import Unused, UnusedImport, UnusedImportedName
from lambdaq.syntax import ast
from lambdaq.syntax.lexer import tokenize
from lambdaq.syntax.parser import Parsed
from lambdaq.workspace.diagnostics import diagnose
from lambdaq.workspace.module import Module
from lambdaq.workspace.outline import Declared


class _Mention(NamedTuple):
    """A top-level name as it is written, with any qualifier. A constructor is a value."""

    text: str
    is_type: bool


class Mentions:
    """A count, for each top-level name, of the declarations that mention it in one file."""

    def __init__(self) -> None:
        self._by_declaration: dict[Parsed, set[_Mention]] = {}
        self._counts: Counter[_Mention] = Counter()

    def catch_up(self, module: Module) -> None:
        """The module must be free of errors."""
        present = module.outline.texts
        for parsed in present.symmetric_difference(self._by_declaration):
            if parsed in present:
                self._by_declaration[parsed] = set(_mentions_in(module, parsed))
                self._counts.update(self._by_declaration[parsed])
            else:
                for mention in self._by_declaration.pop(parsed):
                    self._counts[mention] -= 1
                    if not self._counts[mention]:
                        del self._counts[mention]

    def need(self, module: Module, file: Module, name: str, qualifier: str = "") -> bool:
        """Whether `module` uses this name of `file`. Its own declarations hide what it imports."""
        text = ast.qualified(qualifier, name)
        if (
            self._counts[_Mention(text, False)]
            and file.own_value(name)
            and not module.own_value(text)
        ):
            return True
        return bool(
            self._counts[_Mention(text, True)] and file.own_type(name) and not module.own_type(text)
        )


def unused_imports(module: Module, mentions: Mentions) -> Iterator[tuple[Declared, Unused]]:
    """There are none while the file has an error or a hole, since the fix may need any import."""
    if not module.imports or diagnose(module):
        return
    mentions.catch_up(module)
    for declared, file, _ in module.imports:
        node = declared.parsed.declaration
        assert file and isinstance(node, ast.Import)
        unused = [
            UnusedImportedName(name.span, name.text)
            for name in node.names
            if not name.text.startswith("_") and not mentions.need(module, file, name.text)
        ]
        if len(unused) < len(node.names):
            yield from ((declared, lint) for lint in unused)
        elif node.names or not _needs_any(mentions, module, file, node):
            path = ".".join(part.text for part in node.path)
            yield declared, UnusedImport(_code_in(declared.parsed), path)


def _needs_any(mentions: Mentions, module: Module, file: Module, node: ast.Import) -> bool:
    names = (*file.own_value_names(), *file.own_type_names())
    qualifier = node.qualifier.text if node.qualifier else ""
    return any(mentions.need(module, file, name, qualifier) for name in names)


def _mentions_in(module: Module, parsed: Parsed) -> Iterator[_Mention]:
    """The checker has listed those of a definition, which saves a walk over it."""
    root = parsed.declaration
    if isinstance(root, ast.Definition):
        typed = module.result(root.name.text).checked.typed
        assert typed
        yield from (
            _Mention(n.text, False) for n in typed.globals if not isinstance(n, ast.Operator)
        )
        yield from (_Mention(name.text, True) for name in typed.type_targets)
    elif root:
        yield from (
            _Mention(n.name.text, True) for n in ast.walk(root) if isinstance(n, ast.NamedType)
        )


def _code_in(parsed: Parsed) -> Span:
    """An import's own span lacks its keyword and its closing bracket."""
    code = [token.span for token in tokenize(parsed.text) if token.kind != "COMMENT"]
    return Span(code[0].start, code[-1].end)
