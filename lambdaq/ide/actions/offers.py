"""Finds the actions for a selection, and keeps those that pass their trial."""

from collections.abc import Iterator
from itertools import chain, islice

from lambdaq.base.diagnostics import Place, Problem
from lambdaq.base.recursion import deep_recursion
from lambdaq.base.source import Span
from lambdaq.checker.errors.general import BareSignature, MissingCase, OpenHole, UnknownName
from lambdaq.checker.errors.linear import DroppedInBranch, NeverUsed, UsedTwice
from lambdaq.checker.errors.lints import (
    ExactComparison,
    Lint,
    UnreachableArm,
    UnusedImport,
    UnusedImportedName,
    UnusedVariable,
)
from lambdaq.checker.types.terms import TypeTooLargeError
from lambdaq.ide.actions.action import Action
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.handlers.add_inferred_signature import add_inferred_signature
from lambdaq.ide.actions.handlers.add_missing_case_arms import add_missing_case_arms
from lambdaq.ide.actions.handlers.add_sizes_to_signature import add_sizes_to_signature
from lambdaq.ide.actions.handlers.compare_circuits_with_equivalent import (
    compare_circuits_with_equivalent,
)
from lambdaq.ide.actions.handlers.compare_numbers_with_near import compare_numbers_with_near
from lambdaq.ide.actions.handlers.correct_misspelt_name import correct_misspelt_name
from lambdaq.ide.actions.handlers.discard_qubit_in_branch import discard_qubit_in_branch
from lambdaq.ide.actions.handlers.discard_unused_qubit import discard_unused_qubit
from lambdaq.ide.actions.handlers.extract_hole_into_definition import extract_hole_into_definition
from lambdaq.ide.actions.handlers.fill_hole_by_term_search import fill_hole_by_term_search
from lambdaq.ide.actions.handlers.fill_hole_to_pass_tests import fill_hole_to_pass_tests
from lambdaq.ide.actions.handlers.generate_definition_from_signature import (
    generate_definition_from_signature,
)
from lambdaq.ide.actions.handlers.generate_definition_from_use import generate_definition_from_use
from lambdaq.ide.actions.handlers.import_unknown_name import import_unknown_name
from lambdaq.ide.actions.handlers.introduce_lambda_or_tuple_at_hole import (
    introduce_lambda_or_tuple_at_hole,
)
from lambdaq.ide.actions.handlers.normalise_superposition import normalise_superposition
from lambdaq.ide.actions.handlers.refine_hole_with_function import refine_hole_with_function
from lambdaq.ide.actions.handlers.remove_unreachable_arm import remove_unreachable_arm
from lambdaq.ide.actions.handlers.remove_unused_binding import remove_unused_binding
from lambdaq.ide.actions.handlers.remove_unused_import import remove_unused_import
from lambdaq.ide.actions.handlers.remove_unused_imported_name import remove_unused_imported_name
from lambdaq.ide.actions.handlers.replace_consumed_variable_with_successor import (
    replace_consumed_variable_with_successor,
)
from lambdaq.ide.actions.handlers.replace_unused_variable_with_wildcard import (
    replace_unused_variable_with_wildcard,
)
from lambdaq.ide.actions.handlers.share_qubit_used_twice import share_qubit_used_twice
from lambdaq.ide.actions.handlers.split_variable_at_hole import split_variable_at_hole
from lambdaq.ide.actions.importing import passing
from lambdaq.ide.actions.neighbourhood import Neighbourhood
from lambdaq.ide.actions.term_search.goal import goal_at
from lambdaq.ide.cursor import declaration_at, typed_in
from lambdaq.ide.lints import lints_in
from lambdaq.syntax import ast
from lambdaq.workspace.module import Module
from lambdaq.workspace.outline import Declared

_MAX_PROBLEMS = 4


def actions_at(
    module: Module, start: int, end: int, around: Neighbourhood | None = None
) -> list[Action]:
    """For the declaration in which the selection starts. `around` has the files nearby."""
    declared = declaration_at(module, start)
    if not module.notation.is_native or not declared or not _is_well_formed(module, declared):
        return []
    context = ActionContext(module, declared)
    selected = Span(start - declared.start, end - declared.start)
    if around:
        context = context._replace(resolver=around.workspace.resolver)
    try:
        with deep_recursion():
            return list(_offers(context, selected, around))
    except TypeTooLargeError:
        return []


def _is_well_formed(module: Module, declared: Declared) -> bool:
    """Whether it has no syntax error, and is the first of its name."""
    is_repeat = any(again is declared for again, _ in module.outline.repeats)
    return bool(declared.parsed.declaration) and not declared.parsed.problem and not is_repeat


def _offers(
    context: ActionContext, selected: Span, around: Neighbourhood | None
) -> Iterator[Action]:
    problems = [problem for problem in _problems(context) if _overlaps(problem.at, selected)]
    problems.sort(key=lambda problem: problem.at.end - problem.at.start)
    for hole in islice((p for p in problems if isinstance(p, OpenHole)), 1):
        node = context.nodes_at(hole.at)[-1]
        assert isinstance(node, ast.Hole)
        goal = goal_at(context, node)
        for action in chain(fill_hole_to_pass_tests(context, node), fill_hole_by_term_search(goal)):
            yield action._replace(fixes=context.declared.report(hole))
        yield from refine_hole_with_function(goal)
        for handler in (
            introduce_lambda_or_tuple_at_hole,
            split_variable_at_hole,
            extract_hole_into_definition,
        ):
            yield from _passing(context, handler(context, node))
    for problem in islice(
        (p for p in problems if p.severity == "error" or isinstance(p, Lint)), _MAX_PROBLEMS
    ):
        fixes = context.declared.report(problem)
        fixing = (action._replace(fixes=fixes) for action in _fixes(context, problem, around))
        yield from _passing(context, fixing)
    if typed := typed_in(context.module, context.declared):
        yield from _passing(context, normalise_superposition(context, selected))
        if _overlaps(typed.definition.name.span, selected):
            yield from _passing(context, add_inferred_signature(context))
            yield from _passing(context, add_sizes_to_signature(context))


def _problems(context: ActionContext) -> list[Problem]:
    module, parsed = context.module, context.declared.parsed
    if parsed.kind == "import":
        return list(lints_in(module, context.declared))
    assert parsed.name
    name = parsed.name.text
    if parsed.kind == "definition":
        return [*module.result(name).checked.problems, *lints_in(module, context.declared)]
    if parsed.kind != "signature":
        return module.types.readers[name].problems
    bare = [] if name in module.outline.definitions else [BareSignature(parsed.name.span, name)]
    return [*module.result(name).signature_problems, *bare]


def _fixes(
    context: ActionContext, problem: Problem, around: Neighbourhood | None
) -> Iterator[Action]:
    match problem:
        case UnknownName():
            yield from correct_misspelt_name(context, problem)
            if around:
                yield from import_unknown_name(context, problem, around)
            yield from generate_definition_from_use(context, problem)
        case BareSignature():
            yield from generate_definition_from_signature(context, problem)
        case MissingCase():
            yield from add_missing_case_arms(context, problem)
        case UsedTwice():
            yield from replace_consumed_variable_with_successor(context, problem)
            yield from share_qubit_used_twice(context, problem)
        case NeverUsed():
            yield from discard_unused_qubit(context, problem)
        case DroppedInBranch():
            yield from discard_qubit_in_branch(context, problem)
        case UnusedVariable():
            yield from remove_unused_binding(context, problem)
            yield from replace_unused_variable_with_wildcard(context, problem)
        case UnusedImport():
            yield from remove_unused_import(context, problem)
        case UnusedImportedName():
            yield from remove_unused_imported_name(context, problem)
        case UnreachableArm():
            yield from remove_unreachable_arm(context, problem)
        case ExactComparison():
            yield from compare_numbers_with_near(context, problem)
            yield from compare_circuits_with_equivalent(context, problem)


def _passing(context: ActionContext, actions: Iterator[Action]) -> Iterator[Action]:
    return filter(None, (passing(context, action) for action in actions))


def _overlaps(place: Place, selected: Span) -> bool:
    return place.start <= selected.end and selected.start <= place.end
