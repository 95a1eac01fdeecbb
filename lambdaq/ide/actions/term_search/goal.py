"""What a hole wants, and what there is to make it from."""

from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from lambdaq.checker.analyses.holes import owed_at, resources_at
from lambdaq.checker.types.terms import BIT, INT, Var, is_linear
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.filling import may_measure_at
from lambdaq.ide.actions.term_search import costs, samples
from lambdaq.ide.actions.term_search.lengths import Lengths
from lambdaq.ide.actions.term_search.library import Library, library_pieces
from lambdaq.ide.actions.term_search.pieces import Piece, is_base, mentions_qubits
from lambdaq.ide.actions.term_search.rules import Rules
from lambdaq.ide.actions.term_search.samples import Samples
from lambdaq.ide.actions.term_search.surroundings import (
    counters_at,
    hints_at,
    is_in_base_case,
    shape_wanted,
)
from lambdaq.ide.actions.terms import Tightness
from lambdaq.ide.type_patterns import Shape, Unknown, instance_of, shape_of
from lambdaq.syntax import ast

_MAX_VARIABLES = 24
# For leaving a variable to another branch, and to another hole.
_USED_ELSEWHERE, _MAY_BE_USED_LATER = 3, 2


class Goal(NamedTuple):
    """A hole, as the search sees it."""

    context: ActionContext
    hole: ast.Hole
    shape: Shape
    scope: Sequence[Piece]
    # The linear variables that nothing but this term can consume.
    owed: Sequence[Piece]
    # What it costs to leave each other variable unused, by its mark.
    penalties: Mapping[int, int]
    rules: Rules
    # The names that a new variable must not have.
    taken: Container[str]
    may_discard: bool
    # Whether its pieces have samples, and those that the term must have for its sizes to fit.
    is_sampled: bool
    samples: Samples | None


def goal_at(
    context: ActionContext,
    hole: ast.Hole,
    literals: Sequence[Piece] = (),
    *,
    is_guided: bool = False,
) -> Goal:
    """`literals` are to be tried besides the usual few. `is_guided` is for a search by tests."""
    typed = context.typed
    variables: dict[Var, Shape] = {}
    shape = shape_wanted(context, hole, variables)
    pieces = _variables(context, hole, variables)
    lengths = Lengths(context, hole)
    if is_sampled := is_guided or lengths.are_wanted:
        pieces = {
            binder: piece._replace(samples=lengths.of(binder) or _guessed(piece, is_guided))
            for binder, piece in pieces.items()
        }
        literals = [*lengths.as_terms(pieces), *literals]
    unused = owed_at(typed, hole)
    owed = [pieces[binder] for binder in unused if binder in pieces and pieces[binder].linear]
    penalties = {
        piece.mark: penalty
        for binder, piece in pieces.items()
        if piece not in owed and (penalty := _penalty(context, hole, binder, binder in unused))
    }
    hidden = set(typed.names.visible_at(hole))
    scope = list(pieces.values())
    counters = counters_at(context, hole)
    scope += [_one_less(piece) for binder, piece in pieces.items() if binder in counters]
    if context.symbol.name not in hidden:
        scope += _itself(context, 1 << len(pieces), variables)
    is_in_an_arm = any(isinstance(node, ast.Arm) for node in context.ancestors(hole))
    has_parts = counters or (is_in_an_arm and any(piece.is_part for piece in scope))
    if has_parts and not any(_recursive_calls(context, hole)):
        penalties |= {p.mark: costs.UNUSED for p in scope if p.recursion is not None}
    if is_in_base_case(context, hole):
        penalties = {p.mark: penalties[p.mark] for p in scope if p.mark in penalties and p.is_part}
    may_measure = may_measure_at(context, hole)
    # Where tests guide the search, it is circuits that make qubits just to measure them.
    is_classical = is_guided and not any(map(mentions_qubits, (shape, *(p.shape for p in scope))))
    hints = hints_at(context, hole)
    known = library_pieces(context, hidden, hints, may_measure=may_measure and not is_classical)
    known = list(map(_sampled, [*known, *literals])) if is_sampled else [*known, *literals]
    open_types = {found for found in variables.values() if isinstance(found, Unknown)}
    rules = Rules(Library(known), shape, open_types)
    may_discard = may_measure and context.has_from_prelude("discard")
    taken = context.names_taken(hole)
    return Goal(
        context,
        hole,
        shape,
        scope,
        owed,
        penalties,
        rules,
        taken,
        may_discard,
        is_sampled,
        lengths.of(hole),
    )


def _guessed(variable: Piece, is_guided: bool) -> Samples | None:
    """For a variable that the checker's sizes say nothing of. Any length may be its own."""
    is_whole = is_base(variable.shape, INT) or is_base(variable.shape, BIT)
    return samples.of_variable(variable.text, variable.shape) if is_whole and is_guided else None


def _sampled(piece: Piece) -> Piece:
    is_whole = is_base(piece.shape, INT) or is_base(piece.shape, BIT)
    if piece.text == "[]" or (is_whole and piece.text.isdigit()):
        return piece._replace(
            samples=samples.constant(0 if piece.text == "[]" else int(piece.text))
        )
    return piece


def _one_less(counter: Piece) -> Piece:
    less = samples.of_call("-", [counter.samples, samples.constant(1)])
    text = f"{counter.text} - 1"
    return counter._replace(
        text=text, tightness=Tightness.OPERATION, part_of=counter.text, samples=less
    )


def _variables(
    context: ActionContext, hole: ast.Hole, variables: dict[Var, Shape]
) -> dict[ast.Binder, Piece]:
    typed = context.typed
    linear, classical = resources_at(typed, hole)
    taken_apart, enclosing = context.taken_apart_at(hole), context.functions_around(hole)
    classical = [binder for binder in classical if binder not in taken_apart]
    binders = sorted([*linear, *classical[-_MAX_VARIABLES:]], key=lambda b: b.span.start)
    pieces = {}
    for place, binder in enumerate(binders):
        type_, scheme = typed.types[binder], typed.local_schemes.get(binder)
        parent = typed.parents[binder]
        is_recursive = binder in enclosing and isinstance(parent, ast.LocalFunction)
        pieces[binder] = Piece(
            binder.name,
            instance_of(scheme, variables) if scheme else shape_of(type_, variables),
            mark=1 << place,
            linear=is_linear(type_),
            part_of=_part_of(context, binder),
            recursion=_parameter_names(parent.children()[-1]) if is_recursive else None,
        )
    return pieces


def _penalty(context: ActionContext, hole: ast.Hole, binder: ast.Binder, is_unused: bool) -> int:
    """For leaving the variable out. `is_unused` is on the path through the hole, and for good."""
    typed = context.typed
    if binder.name.startswith("_") or binder in context.functions_around(hole):
        return 0
    calls = list(_recursive_calls(context, None))
    uses = [use for use in typed.names.uses[binder] if typed.parents[use] not in calls]
    if uses:
        return _USED_ELSEWHERE if is_unused else 0
    return costs.UNUSED if is_unused else _MAY_BE_USED_LATER


def _recursive_calls(context: ActionContext, hole: ast.Hole | None) -> Iterator[ast.Node]:
    """Those of the definition. With a hole, only those in the innermost branch that has it."""
    within: ast.Node = context.typed.definition
    for child, parent in pairwise(context.ancestors(hole) if hole else ()):
        if isinstance(parent, ast.Expr) and child in ast.branches(parent):
            within = child
            break
    own = {context.symbol.name, *(b.name for b in (context.functions_around(hole) if hole else ()))}
    for node in ast.walk(within):
        match node:
            case ast.Call(function=ast.Name(text=name)) if name in own:
                yield node


def _itself(context: ActionContext, mark: int, variables: dict[Var, Shape]) -> Iterator[Piece]:
    """Without a signature, its type is whatever the hole would make it."""
    name, value = context.symbol.name, context.typed.definition.value
    if name in context.module.outline.signatures and isinstance(value, ast.Lambda):
        shape = shape_of(context.typed.types[value], variables)
        yield Piece(name, shape, mark=mark, recursion=_parameter_names(value))


def _parameter_names(function: ast.Node) -> tuple[str, ...]:
    assert isinstance(function, ast.Lambda)
    return tuple(p.name if isinstance(p, ast.Binder) else "_" for p in function.parameters)


def _part_of(context: ActionContext, binder: ast.Binder) -> str | None:
    """If it is smaller than the value that it was matched in: the name of that, or of its whole."""
    ancestors = context.ancestors(binder)
    if not any(isinstance(node, ast.ConsPattern | ast.ConstructorPattern) for node in ancestors):
        return None
    match next(node for node in ancestors if not isinstance(node, ast.Pattern | ast.Arm)):
        case ast.Case(subject=ast.Name() as whole) | ast.Binding(value=ast.Name() as whole):
            outer = context.typed.names.locals.get(whole)
            return (outer and _part_of(context, outer)) or whole.text
    return ""
