"""What the checker inferred, to be shown in the text as if it had been written."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from lambdaq.checker.printing import show_scheme, show_types
from lambdaq.checker.typed import Checked, Typed
from lambdaq.checker.types import TypeTooLargeError, Var, parts, resolved
from lambdaq.ide.cursor import declarations_in, result_of
from lambdaq.syntax import tree
from lambdaq.workspace.module import Module
from lambdaq.workspace.outline import Declared

_LONGEST_TYPE = 60


class Hint(NamedTuple):
    """A type has no `explanation`. What another notation does unasked has one."""

    offset: int
    label: str
    explanation: str = ""


def hints(module: Module, start: int, end: int) -> list[Hint]:
    """Within a stretch of the file: the types of `let` variables and of unsigned definitions."""
    found = [Hint(location.end, label, tooltip) for location, label, tooltip in module.inlays]
    for declared in declarations_in(module, start, end):
        result = result_of(module, declared) if declared.parsed.kind == "definition" else None
        if result and module.notation.is_native:
            with suppress(TypeTooLargeError):
                found += _type_hints(module, declared, result.checked)
    return sorted(hint for hint in found if start <= hint.offset <= end)


def _type_hints(module: Module, declared: Declared, checked: Checked) -> Iterator[Hint]:
    if not (typed := checked.typed):
        return
    name = typed.definition.name
    types: dict[tree.Node, str] = {}
    if name.text not in module.outline.signatures and not declared.parsed.problem:
        types[name] = show_scheme(checked.scheme)
    binders = [binder for binder in _let_variables(typed) if _is_telling(checked, typed, binder)]
    # Printed together, so that a type variable has one name throughout.
    _, *texts = show_types(checked.scheme.type, *[typed.types[binder] for binder in binders])
    for binder, text in zip(binders, texts, strict=True):
        scheme = typed.local_schemes.get(binder)
        types[binder] = show_scheme(scheme) if scheme else text
    for node, text in types.items():
        short = text if len(text) <= _LONGEST_TYPE else text[:_LONGEST_TYPE] + "…"
        yield _placed(declared, typed, node, short)


def _placed(declared: Declared, typed: Typed, name: tree.Node, type_text: str) -> Hint:
    """A function's type would part it from its parameters, so it ends the line like a comment."""
    owner, where = typed.parents[name], declared.locate(name.span)
    function = owner.value if isinstance(owner, tree.Definition) else None
    if not (isinstance(owner, tree.LocalFunction) or isinstance(function, tree.Lambda)):
        return Hint(where.end, f": {type_text}")
    source = declared.source
    line, column = source.position(where.start)
    end_of_line = where.start - column + len(source.line(line))
    return Hint(end_of_line, f"  -- {where.text} : {type_text}")


def _let_variables(typed: Typed) -> Iterator[tree.Binder]:
    """Those whose type is not written beside them."""
    pending: list[tree.Node] = []
    for node in tree.walk(typed.definition):
        if isinstance(node, tree.LocalFunction):
            pending.append(node.binder)
        elif isinstance(node, tree.Binding) and not isinstance(node.value, tree.Annotated):
            pending.append(node.pattern)
    while pending:
        if isinstance(node := pending.pop(), tree.Binder):
            yield from [node] if node.name != "_" else []
        elif not isinstance(node, tree.AnnotatedPattern):
            pending += node.children()


def _is_telling(checked: Checked, typed: Typed, binder: tree.Binder) -> bool:
    """Not one that is wholly unknown, nor a number that callers pick, which prints as `Int`."""
    type_ = resolved(typed.types[binder])
    if isinstance(type_, Var) and not (type_.rigid or type_.allowed):
        return False
    return not any(
        isinstance(part, Var) and not part.rigid and part in checked.scheme.numbers
        for part in parts(type_)
    )
