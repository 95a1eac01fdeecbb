"""What the checker inferred, to be shown in the text as if it had been written.

Each hint can be typed just as it is shown. What could not be an annotation is shown as a comment.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from lambdaq.base.source import Location
from lambdaq.checker.typed import Checked, Typed
from lambdaq.checker.types.printing import shortened
from lambdaq.checker.types.snapshots import snapshots
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import (
    LIST,
    Con,
    Type,
    TypeTooLargeError,
    Var,
    is_tuple,
    parts,
    resolved,
)
from lambdaq.ide.alignment import block_items
from lambdaq.ide.cursor import declarations_in, result_of
from lambdaq.ide.descriptions import local_type
from lambdaq.ide.implied import implied_inlays
from lambdaq.ide.inferred_sizes import sized_signature, sizes_of
from lambdaq.syntax import ast
from lambdaq.workspace.module import Module
from lambdaq.workspace.outline import Declared
from lambdaq.workspace.written_names import speller, type_name, written_scheme

_MAX_TYPE_LENGTH = 60
# Where the grammar lets a type follow a variable, without more brackets.
_TAKE_ANNOTATIONS = (ast.Binding, ast.TuplePattern, ast.ListPattern)


class Hint(NamedTuple):
    """An inlay hint. A type has no `explanation`. What another notation does unasked has one."""

    offset: int
    label: str
    explanation: str = ""


class _Inferred(NamedTuple):
    name: Location
    type: str
    is_annotation: bool


def hints(module: Module, start: int, end: int) -> list[Hint]:
    """Within a stretch of the file: the types of `let` variables and of unsigned definitions."""
    found = [
        Hint(at.end, f"{{- {label} -}}", tooltip) for at, label, tooltip in implied_inlays(module)
    ]
    for declared in declarations_in(module, start, end):
        result = result_of(module, declared) if declared.parsed.kind == "definition" else None
        if result and module.notation.is_native:
            with suppress(TypeTooLargeError):
                found += _as_hints(_inferred(module, declared, result.checked))
    return sorted((hint for hint in found if start <= hint.offset <= end), key=lambda h: h.offset)


def _as_hints(inferred: Iterator[_Inferred]) -> Iterator[Hint]:
    """A line's comment comes last, since it would hide an annotation at the same offset."""
    comments: defaultdict[int, list[str]] = defaultdict(list)
    for name, type_, is_annotation in sorted(inferred, key=lambda found: found.name.start):
        if is_annotation:
            yield Hint(name.end, f": {type_}")
        else:
            line, column = name.source.position(name.start)
            end_of_line = name.start - column + len(name.source.line(line))
            comments[end_of_line].append(f"{name.text} : {shortened(type_, _MAX_TYPE_LENGTH)}")
    yield from (Hint(offset, f"  -- {', '.join(texts)}") for offset, texts in comments.items())


def _inferred(module: Module, declared: Declared, checked: Checked) -> Iterator[_Inferred]:
    if not (typed := checked.typed):
        return
    name = typed.definition.name
    if name.text not in module.outline.signatures and not declared.parsed.problem:
        sized = sized_signature(module, Symbol(module.key, name.text)).text
        text = sized or written_scheme(module, checked.scheme)
        yield _Inferred(declared.locate(name.span), text, False)
    binders = [binder for binder in _let_variables(typed) if _is_telling(checked, typed, binder)]
    blocks = _aligned_blocks(declared, typed)
    # Printed together, so that a type variable has one name throughout.
    types = [checked.scheme.type, *[typed.types[binder] for binder in binders]]
    shown, sizes = snapshots(*types)[1:], sizes_of(module, typed)
    if sizes:
        shown = [sizes.sized(*pair) for pair in zip(binders, shown, strict=True)]
    texts = speller(module)(shown)
    for binder, text in zip(binders, texts, strict=True):
        scheme, where = typed.local_schemes.get(binder), declared.locate(binder.span)
        is_annotation = (
            isinstance(typed.parents[binder], _TAKE_ANNOTATIONS)
            and len(text) <= _MAX_TYPE_LENGTH
            and _is_said_exactly(module, typed.types[binder])
            and (not sizes or sizes.can_be_written(binder))
            and where.end > blocks.get(where.source.position(where.end)[0], 0)
        )
        yield _Inferred(where, local_type(module, typed, binder) if scheme else text, is_annotation)


def _is_said_exactly(module: Module, type_: Type) -> bool:
    """Whether an annotation means the same. It would fix a function's kind, or an open number."""
    if isinstance(resolved(type_), Var):
        # After a colon, a lone variable may be refused as Haskell's `x : xs`.
        return False
    return all(
        _is_in_scope(module, part)
        if isinstance(part, Con)
        else isinstance(part, Var) and part.rigid
        for part in parts(type_)
    )


def _is_in_scope(module: Module, type_: Con) -> bool:
    former = type_.constructor
    if is_tuple(type_) or former is LIST:
        return True
    return module.type(type_name(module, former.symbol)) is former


def _aligned_blocks(declared: Declared, typed: Typed) -> dict[int, int]:
    """By line, where the last block starts that later lines align with, and so must not move."""
    starts = {}
    for node in ast.walk(typed.definition):
        if items := block_items(node):
            start, end = declared.start + items[0].span.start, declared.start + items[-1].span.end
            if (line := declared.source.position(start)[0]) < declared.source.position(end)[0]:
                starts[line] = start
    return starts


def _let_variables(typed: Typed) -> Iterator[ast.Binder]:
    """Those whose type is not written beside them."""
    pending: list[ast.Node] = []
    for node in ast.walk(typed.definition):
        if isinstance(node, ast.LocalFunction):
            pending.append(node.binder)
        elif isinstance(node, ast.Binding) and not isinstance(node.value, ast.Annotated):
            pending.append(node.pattern)
    while pending:
        if isinstance(node := pending.pop(), ast.Binder):
            yield from [node] if node.name != "_" else []
        elif not isinstance(node, ast.AnnotatedPattern):
            pending += node.children()


def _is_telling(checked: Checked, typed: Typed, binder: ast.Binder) -> bool:
    """Not one that is wholly unknown, nor a number that callers pick, which prints as `Int`."""
    type_ = resolved(typed.types[binder])
    if isinstance(type_, Var) and not (type_.rigid or type_.allowed):
        return False
    return not any(
        isinstance(part, Var) and not part.rigid and part in checked.scheme.numbers
        for part in parts(type_)
    )
