"""The names and kets that could stand at the cursor, those that suit the type wanted first."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import takewhile
from typing import Literal, NamedTuple, TypeAlias

from lambdaq.base.recursion import deep_recursion
from lambdaq.base.source import Location, read_source
from lambdaq.checker.analyses.holes import resources_at
from lambdaq.checker.resolve.environment import Global, Missing
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.schemes import Scheme
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import CLASSES, Type, Var, arrows, is_linear
from lambdaq.ide.cursor import Cursor, cursor_at, declaration_at
from lambdaq.ide.descriptions import Description, describe_type, describe_value, local_signature
from lambdaq.ide.fitness import Fitness, fitness
from lambdaq.ide.kets import kets_for, open_ket
from lambdaq.ide.matching import abbreviates
from lambdaq.ide.placeholder import placeholder_at
from lambdaq.syntax import ast
from lambdaq.syntax.lexer import DECLARATION_KEYWORDS, KEYWORDS, canonical, tokenize
from lambdaq.workspace.disk import path_key
from lambdaq.workspace.files import Workspace, key_of
from lambdaq.workspace.module import Module
from lambdaq.workspace.resolution import Resolver

Kind: TypeAlias = Literal[
    "variable", "function", "constant", "constructor", "type", "file", "keyword"
]
MAX_OFFERED = 300
_NUMBER = re.compile("[0-9]")


class Suggestion(NamedTuple):
    name: str
    kind: Kind
    description: Description | None


class Completion(NamedTuple):
    """The suggestions for a place.

    A suggestion replaces `location`. They are `complete` unless there were too many.
    """

    location: Location
    suggestions: list[Suggestion]
    complete: bool


class _Candidate(NamedTuple):
    """Only those that may be offered are ranked and described, which is the costly part."""

    name: str
    kind: Kind
    fitness: Callable[[], Fitness] = lambda: Fitness.NONE
    describe: Callable[[], Description | None] = lambda: None
    # It comes ahead of those that suit the type better.
    is_favoured: bool = False


def complete(module: Module, offset: int) -> Completion:
    text = module.source.text
    start, end = _word_around(text, offset)
    bar = open_ket(text, offset) if module.notation.is_native and end == offset else None
    qualifier = _qualifier_before(module, start)
    with deep_recursion():
        if _is_in_another_token(module, start - len(qualifier), offset):
            candidates = []
        elif bar is not None:
            start, candidates = bar, _ket_endings(module, bar, offset)
        else:
            candidates = list(_candidates(module, start, end, qualifier))
        too_many = len(candidates) > MAX_OFFERED
        typed = text[start:offset].lstrip("?") if too_many else ""
        candidates = [c for c in candidates if abbreviates(typed, c.name)]
        candidates.sort(
            key=lambda c: (not c.name.startswith(typed), not c.is_favoured, c.fitness())
        )
    offered = [Suggestion(c.name, c.kind, c.describe()) for c in candidates[:MAX_OFFERED]]
    replaced = Location(module.source, start, end if text[start:end] == "?" else offset)
    return Completion(replaced, offered, not too_many)


def _word_around(text: str, offset: int) -> tuple[int, int]:
    """The name that is being typed, or a hole without a name."""

    def is_in_name(at: int) -> bool:
        sign = text[at]
        return sign.isalnum() or sign in "_'" or unicodedata.category(sign).startswith("M")

    start = end = offset
    while start and is_in_name(start - 1):
        start -= 1
    while end < len(text) and is_in_name(end):
        end += 1
    if start == end and text[start - 1 : start] == "?":
        return start - 1, end
    return (start, end + 1) if start == end and text[end : end + 1] == "?" else (start, end)


def _qualifier_before(module: Module, start: int) -> str:
    """The word and the dot that end there, unless they are part of the path of an import."""
    text, declared = module.source.text, declaration_at(module, start)
    if not (module.notation.is_native and declared and text[start - 1 : start] == "."):
        return ""
    first, _ = _word_around(text, start - 1)
    return "" if declared.parsed.kind == "import" else text[first:start]


def _candidates(module: Module, start: int, end: int, qualifier: str) -> Iterable[_Candidate]:
    """After a qualifier and its dot, the rest of each name that starts with them."""
    if not qualifier:
        return _whole_names(module, start, end)
    prefix = canonical(qualifier)
    whole = _whole_names(module, start - len(qualifier), end, is_qualified=True)
    return [c._replace(name=ast.unqualified(c.name)) for c in whole if c.name.startswith(prefix)]


def _whole_names(
    module: Module, start: int, end: int, *, is_qualified: bool = False
) -> Iterable[_Candidate]:
    """The nearest first: local variables, the file's own names, imports, and the prelude."""
    text = module.source.text
    if _NUMBER.match(text, start):
        return []
    if module.notation.is_native and module.source.position(start)[1] == 0:
        return _declaration_starts(module)
    if not (cursor := placeholder_at(module, start, end)):
        return []
    node, typed, root = cursor.node, cursor.typed, cursor.path[0]
    if isinstance(root, ast.Import):
        return _importable(module, root, node)
    if isinstance(node, ast.TypeVariable):
        return _types(module, cursor)
    if any(isinstance(outer, ast.TypeExpr) for outer in cursor.path):
        return []
    if isinstance(node, ast.Name | ast.Hole) and typed:
        kets = _kets(typed.types[node]) if module.notation.is_native else []
        is_word_begun = text[start:end] not in ("", "?")
        return [*_expressions(module, typed, node), *([] if is_word_begun else kets)]
    # Anywhere else a pattern is most likely a new variable, whose name nothing can foretell.
    if isinstance(node, ast.Binder) and typed and (is_qualified or _is_arm_head(cursor)):
        values = _values(module, module.value_names(), typed.types[node])
        return [candidate for candidate in values if candidate.kind == "constructor"]
    return []


def _is_in_another_token(module: Module, start: int, offset: int) -> bool:
    """Whether the word from `start` is part of a ket, a comment or a sign such as `-o`."""
    cursor = cursor_at(module, offset)
    if cursor and isinstance(cursor.node, ast.Ket) and cursor.location.start < offset:
        return True
    if not module.notation.is_native or not (declared := declaration_at(module, start)):
        return False
    at = start - declared.start
    return any(span.start < at < span.end for _, _, span in tokenize(declared.parsed.text))


def _kets(wanted: Type) -> list[_Candidate]:
    return [
        _Candidate(ket.text, "constant", partial(fitness, Scheme(ket.type), wanted), ket.describe)
        for ket in kets_for(wanted)
    ]


def _ket_endings(module: Module, bar: int, offset: int) -> list[_Candidate]:
    cursor = placeholder_at(module, bar, offset)
    if not (cursor and isinstance(cursor.node, ast.Hole) and cursor.typed):
        return []
    begun = module.source.text[bar:offset]
    return [ket for ket in _kets(cursor.typed.types[cursor.node]) if ket.name.startswith(begun)]


def _is_arm_head(cursor: Cursor) -> bool:
    around = [node for node in cursor.path if not isinstance(node, ast.Pattern)]
    return isinstance(around[-1], ast.Arm) and not isinstance(
        cursor.path[-2], ast.ConstructorPattern | ast.ConsPattern
    )


def _keywords(module: Module, words: Iterable[str]) -> list[_Candidate]:
    return [_Candidate(word, "keyword") for word in sorted(words) if module.notation.is_native]


def _declaration_starts(module: Module) -> list[_Candidate]:
    outline = module.outline
    unwritten = [name for name in outline.signatures if name not in outline.definitions]
    return [*_values(module, unwritten), *_keywords(module, DECLARATION_KEYWORDS)]


def _expressions(module: Module, typed: Typed, place: ast.Name | ast.Hole) -> list[_Candidate]:
    wanted = typed.types[place]
    linear, classical = resources_at(typed, place)
    space = _space(place.text)
    binders = [b for b in (*linear[::-1], *classical[::-1]) if _space(b.name) is space]
    names = module.value_names() - typed.names.visible_at(place).keys()
    if space is not None:
        names = names - module.outline.definitions.keys() if space is ast.HELPERS else set()
    # Where a whole expression begins, any variable may: `q |> measure` is a Bit, as is `n == 0`.
    is_operand = isinstance(typed.parents[place], ast.Call | ast.Binary | ast.Negate)
    is_free = bool(place.brackets) or not is_operand
    return [
        *[_local(module, typed, b, wanted)._replace(is_favoured=is_free) for b in binders],
        *_values(module, names, wanted),
        *_keywords(module, KEYWORDS),
    ]


def _space(name: str) -> object:
    """λ_Q keeps the names of wires, gates and variables apart."""
    return name.space if isinstance(name, ast.Hygienic) else None


def _local(module: Module, typed: Typed, binder: ast.Binder, wanted: Type) -> _Candidate:
    type_ = typed.types[binder]

    def describe() -> Description:
        facts = ("Linear: not consumed yet.",) if is_linear(type_) else ()
        return Description(local_signature(module, typed, binder), facts)

    scheme = typed.local_schemes.get(binder) or Scheme(type_)
    return _Candidate(
        ast.plain(binder.name), "variable", partial(fitness, scheme, wanted), describe
    )


def _values(module: Module, names: Iterable[str], wanted: Type | None = None) -> list[_Candidate]:
    found = {name: module.value(name) for name in names}
    meanings = {name: meaning for name, meaning in found.items() if isinstance(meaning, Global)}
    candidates = []
    for name in sorted(meanings, key=lambda name: (_nearness(module, meanings[name].symbol), name)):
        symbol, scheme, data, _ = meanings[name]
        kind: Kind = "constructor" if data else "function" if arrows(scheme.type) else "constant"
        suits = partial(fitness, scheme, wanted or Var(0))
        candidates.append(_Candidate(name, kind, suits, partial(describe_value, module, symbol)))
    return candidates


def _nearness(module: Module, symbol: Symbol) -> tuple[bool, bool, str]:
    return symbol.module != module.key, module.owner(symbol).is_prelude, symbol.name


def _named_types(module: Module, names: Iterable[str]) -> list[_Candidate]:
    meanings = {name: module.type(name) for name in names}
    symbols = {name: m.symbol for name, m in meanings.items() if not isinstance(m, Missing)}
    return [
        _Candidate(name, "type", describe=partial(describe_type, module, symbols[name]))
        for name in sorted(symbols, key=lambda name: (_nearness(module, symbols[name]), name))
    ]


def _types(module: Module, cursor: Cursor) -> list[_Candidate]:
    if not module.notation.is_native:
        return []
    root = cursor.path[0]
    variables = {node.name for node in ast.walk(root) if isinstance(node, ast.TypeVariable)}
    if isinstance(root, ast.Data | ast.Alias):
        variables = {parameter.text for parameter in root.parameters}
    constraints = ("Classical", *CLASSES) if isinstance(root, ast.Signature) else ()
    return [
        *_named_types(module, module.type_names()),
        *[_Candidate(name, "variable") for name in sorted(variables - {"_"})],
        *_keywords(module, constraints),
    ]


def _importable(module: Module, line: ast.Import, node: ast.Node) -> Iterator[_Candidate]:
    if node in line.path:
        folder = tuple(part.text for part in takewhile(lambda part: part is not node, line.path))
        resolver, importer = Resolver(), module.source.path
        files = [
            path for path in resolver.files_in(importer, folder) if path_key(path) != module.key
        ]
        names = {path.stem for path in files} | resolver.folders_in(importer, folder)
        yield from (_Candidate(name, "file") for name in sorted(names))
    elif node in line.names and (file := _imported_file(module, line)):
        listed = {name.text for name in line.names}
        yield from _values(file, set(file.own_value_names()) - listed)
        yield from _named_types(file, set(file.own_type_names()) - listed)


def _imported_file(module: Module, line: ast.Import) -> Module | None:
    """The workspace does not follow an import that is part of a cycle."""
    name = tuple(part.text for part in line.path)
    try:
        source = read_source(Resolver().file_named(module.source.path, name))
    except OSError:
        return None
    return module.reachable.get(key_of(source)) or Workspace().module(source)
