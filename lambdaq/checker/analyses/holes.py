"""What a hole wants, and which local variables could fill it."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from lambdaq.checker.errors.general import Local, OpenHole
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.snapshots import snapshots
from lambdaq.checker.types.terms import is_linear
from lambdaq.syntax import ast

_MAX_LISTED = 12

_Leaf: TypeAlias = ast.Name | ast.Hole


class Resources(NamedTuple):
    """The local variables that may be named at a place, outermost first."""

    linear: list[ast.Binder]
    classical: list[ast.Binder]


def resources_at(typed: Typed, place: _Leaf) -> Resources:
    """Leaves out each linear variable that the path through this place uses somewhere else."""
    ancestors = _ancestors(typed, place)
    found = Resources([], [])
    for binder in reversed(typed.names.visible_at(place).values()):
        if not is_linear(typed.types[binder]):
            found.classical.append(binder)
        elif all(_is_elsewhere(typed, use, place, ancestors) for use in typed.names.uses[binder]):
            found.linear.append(binder)
    return found


def owed_at(typed: Typed, hole: ast.Hole) -> list[ast.Binder]:
    """The variables that the path through this hole uses nowhere, and has no other hole for."""
    ancestors = _ancestors(typed, hole)

    def on_the_path(nodes: Iterable[_Leaf]) -> list[_Leaf]:
        return [node for node in nodes if not _is_elsewhere(typed, node, hole, ancestors)]

    others = on_the_path(node for node in typed.types if isinstance(node, ast.Hole))
    left_to_others = {b for other in others for b in typed.names.visible_at(other).values()}
    return [
        binder
        for binder in reversed(typed.names.visible_at(hole).values())
        if binder not in left_to_others and not on_the_path(typed.names.uses[binder])
    ]


def listed_at(typed: Typed, hole: ast.Hole) -> list[ast.Binder]:
    """The variables that a hole's warning shows."""
    linear, classical = resources_at(typed, hole)
    return [*linear[-_MAX_LISTED:], *classical[-_MAX_LISTED:]]


def hole_warning(typed: Typed, hole: ast.Hole) -> OpenHole:
    binders = listed_at(typed, hole)
    wanted, *types = snapshots(typed.types[hole], *[typed.types[binder] for binder in binders])
    pairs = zip(binders, types, strict=True)
    listed = (Local(b.name, type_, is_linear(typed.types[b])) for b, type_ in pairs)
    return OpenHole(hole.span, hole.text, wanted, tuple(listed))


def _ancestors(typed: Typed, node: ast.Node) -> dict[ast.Node, ast.Node]:
    """Each with its child on the way to the node."""
    ancestors: dict[ast.Node, ast.Node] = {}
    while parent := typed.parents.get(node):
        ancestors[parent], node = node, parent
    return ancestors


def _is_elsewhere(
    typed: Typed, use: _Leaf, place: ast.Node, ancestors: dict[ast.Node, ast.Node]
) -> bool:
    """Whether the use is the place itself, or lies on a path that does not pass through it."""
    if use is place:
        return True
    side: ast.Node = use
    while (fork := typed.parents[side]) not in ancestors:
        side = fork
    if isinstance(fork, ast.Binary) and fork.operator.symbol in ("+", "-"):
        return fork in typed.superpositions
    branches = ast.branches(fork) if isinstance(fork, ast.Expr) else ()
    return side in branches and ancestors[fork] in branches
