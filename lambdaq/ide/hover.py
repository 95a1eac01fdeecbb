"""What to show for the thing under the pointer."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from lambdaq.base.diagnostics import listed
from lambdaq.base.source import Location
from lambdaq.checker.analyses.consumption import consumption
from lambdaq.checker.analyses.holes import hole_warning
from lambdaq.checker.sizes.findings import Ruling
from lambdaq.checker.sizes.log import Verdict
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.terms import TypeTooLargeError, is_linear
from lambdaq.ide.cursor import Cursor, Referent, cursor_at, referent
from lambdaq.ide.descriptions import (
    Description,
    Figure,
    describe_type,
    describe_value,
    local_signature,
)
from lambdaq.ide.inferred_sizes import sizes_of
from lambdaq.ide.previews import global_figure, local_figure, reached_figure
from lambdaq.syntax import ast
from lambdaq.workspace.module import Module
from lambdaq.workspace.written_names import speller, written_type

_MAX_LINES = 8


class Hover(NamedTuple):
    location: Location
    description: Description
    figure: Figure | None = None


def hover(module: Module, offset: int) -> Hover | None:
    cursor = cursor_at(module, offset)
    with suppress(TypeTooLargeError):
        if cursor and (description := _describe(cursor)):
            facts = (*description.facts, *_left_to_the_run(cursor))
            return Hover(cursor.location, description._replace(facts=facts), _figure(cursor))
    return None


def _left_to_the_run(cursor: Cursor) -> list[str]:
    """The undecided demands of a call, of the patterns around a variable, or of a definition."""
    if not (cursor.typed and (sizes := sizes_of(cursor.module, cursor.typed))):
        return []
    if cursor.node is cursor.typed.definition.name:
        return _of_definition(cursor, sizes.rulings())
    around = {cursor.node, *[n for n in cursor.path if isinstance(n, ast.Pattern | ast.TypeExpr)]}
    around.update(node.type for node in cursor.path if isinstance(node, ast.AnnotatedPattern))
    return [
        f"Left to the run: {need.sentence('and')}."
        for node, verdict, need in sizes.rulings()
        if node in around and verdict is Verdict.LEFT_TO_THE_RUN
    ]


def _of_definition(cursor: Cursor, rulings: Sequence[Ruling]) -> list[str]:
    left = [ruling for ruling in rulings if ruling.verdict is Verdict.LEFT_TO_THE_RUN]
    lines = {_line(cursor, ruling.node) for ruling in left if ruling.node is not cursor.node}
    facts = [f"Left to the run: {r.need.sentence('and')}." for r in left if r.node is cursor.node]
    if lines:
        numbers = listed([str(line) for line in sorted(lines)[:_MAX_LINES]])
        others = ", among others" * (len(lines) > _MAX_LINES)
        facts.append(
            f"Sizes are left to the run on line{'s' * (len(lines) > 1)} {numbers}{others}."
        )
    return facts


def _line(cursor: Cursor, node: ast.Node) -> int:
    return cursor.module.source.position(cursor.declared.start + node.span.start)[0] + 1


def _figure(cursor: Cursor) -> Figure | None:
    """In another notation the tree that runs is not the one that is written."""
    if not cursor.module.notation.is_native:
        return None
    target = referent(cursor.module, cursor.declared, cursor.node)
    if isinstance(target, ast.Binder):
        is_in_function = (
            cursor.typed
            and is_linear(cursor.typed.types[target])
            and any(
                isinstance(node, ast.Lambda) and node.span.touches(target.span.start)
                for node in cursor.path
            )
        )
        if is_in_function:
            return reached_figure(cursor, target.span.start)
        return local_figure(cursor, target)
    if isinstance(cursor.node, ast.Hole) or _is_pipe(cursor.node):
        return reached_figure(cursor, cursor.node.span.start)
    figure = global_figure(cursor, target.symbol) if target and not target.is_type else None
    return figure or (reached_figure(cursor, cursor.node.span.start) if _is_stage(cursor) else None)


def _is_pipe(node: ast.Node) -> bool:
    return isinstance(node, ast.Operator) and node.symbol == "|>"


def _is_stage(cursor: Cursor) -> bool:
    """Whether it is on the function that a stage of a pipeline calls."""
    stage = cursor.node
    for parent in reversed(cursor.path[:-1]):
        if not (isinstance(parent, ast.Call) and parent.function is stage):
            return (
                isinstance(parent, ast.Binary)
                and _is_pipe(parent.operator)
                and parent.right is stage
            )
        stage = parent
    return False


def _describe(cursor: Cursor) -> Description | None:
    module, node, typed = cursor.module, cursor.node, cursor.typed
    target = referent(module, cursor.declared, node)
    if isinstance(target, Referent):
        return (describe_type if target.is_type else describe_value)(module, target.symbol)
    if typed is None:
        return None
    if target and target in typed.types:
        return _describe_local(cursor, typed, target)
    if isinstance(node, ast.Hole):
        hole = sizes.hole(node) if (sizes := sizes_of(module, typed)) else hole_warning(typed, node)
        code = f"{node.text} : {speller(module)([hole.type])[0]}"
        return Description(
            code, hole.listings(speller(module)) if module.notation.is_native else ()
        )
    if _is_pipe(node) and module.notation.is_native and cursor.path[-2] in typed.types:
        so_far = written_type(module, typed.types[cursor.path[-2]])
        return Description(f"it : {so_far}", ("The value after this stage of the pipeline.",))
    if isinstance(node, ast.Ket | ast.Number | ast.String) and node in typed.types:
        return Description(
            f"{cursor.location.text} : {module.notation.show_type(typed.types[node])}"
        )
    return None


def _describe_local(cursor: Cursor, typed: Typed, binder: ast.Binder) -> Description:
    code = local_signature(cursor.module, typed, binder)
    if not is_linear(typed.types[binder]):
        return Description(code)
    places = []
    for use in typed.names.uses[binder]:
        consumer = consumption(typed, use).consumer
        line = _line(cursor, use)
        places.append(f"by `{consumer}` on line {line}" if consumer else f"on line {line}")
    fact = f"consumed {listed(list(dict.fromkeys(places)), 'or')}" if places else "not consumed yet"
    return Description(code, (f"Linear: {fact}.",))
