"""Takes apart a variable that a hole can see: a tuple by a pattern, and the rest by a `case`.

Before:

    count : [Bit] -> Int
    count bits = ‸?

After "Split `bits` into cases":

    count : [Bit] -> Int
    count bits = case bits of
      [] -> ?
      b :: rest -> ?
"""

from collections.abc import Iterator, Sequence
from itertools import islice

from lambdaq.checker.analyses.holes import resources_at
from lambdaq.checker.types.terms import BIT, LIST, Con, is_tuple, resolved
from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.edit_builder import EditBuilder
from lambdaq.ide.actions.naming import Namer
from lambdaq.ide.actions.term_search.patterns import variants
from lambdaq.ide.actions.terms import Term, Tightness
from lambdaq.ide.inferred_sizes import sizes_of
from lambdaq.ide.type_patterns import shape_of
from lambdaq.syntax import ast

_MAX_SPLITS = 6


def split_variable_at_hole(context: ActionContext, hole: ast.Hole) -> Iterator[Action]:
    """The innermost variables come first."""
    linear, classical = resources_at(context.typed, hole)
    whole = {*linear, *classical} - context.taken_apart_at(hole)
    binders = sorted(whole, key=lambda binder: -binder.span.start)
    return islice(filter(None, (_split(context, hole, binder) for binder in binders)), _MAX_SPLITS)


def _split(context: ActionContext, hole: ast.Hole, binder: ast.Binder) -> Action | None:
    type_, builder = resolved(context.typed.types[binder]), EditBuilder(context)
    if not isinstance(type_, Con):
        return None
    if is_tuple(type_) and type_.arguments:
        namer = Namer(context.names_taken())
        pattern = f"({', '.join(map(namer.for_type, type_.arguments))})"
        if context.typed.names.uses[binder]:
            builder.bind_before(hole, f"{pattern} = {binder.name}")
        else:
            builder.write(binder.span, pattern)
        return Action(
            f"Split `{binder.name}` into `{pattern}`", builder.edits(), "refactor.rewrite"
        )
    if not (patterns := _patterns(context, hole, binder, type_)):
        return None
    arms = "".join(f"\n  {pattern} -> {hole.text}" for pattern in patterns)
    builder.replace(hole, Term(f"case {binder.name} of{arms}", Tightness.OPEN))
    return Action(f"Split `{binder.name}` into cases", builder.edits(), "refactor.rewrite")


def _patterns(
    context: ActionContext, hole: ast.Hole, binder: ast.Binder, type_: Con
) -> Sequence[str]:
    taken = context.names_taken(hole)
    if type_ is BIT:
        return ("0", "1")
    if type_.constructor is LIST:
        namer = Namer(taken)
        arms = {True: "[]", False: f"{namer.for_type(type_.arguments[0])} :: {namer.like('rest')}"}
        sizes = sizes_of(context.module, context.typed)
        possible = sizes.emptiness(binder, hole) if sizes else arms
        return [pattern for is_empty, pattern in arms.items() if is_empty in possible]
    return [
        " ".join([constructor, *map(Namer(taken).for_shape, fields)])
        for constructor, fields in variants(context.module, shape_of(type_, {}))
    ]
