"""What the code around a hole says of the term that belongs there."""

from collections.abc import Iterator
from itertools import pairwise

from lambdaq.checker.types.terms import INT, QUBIT, Var, defaulted
from lambdaq.ide.actions.context import ActionContext
from lambdaq.ide.actions.term_search import costs
from lambdaq.ide.actions.term_search.rules import substituted
from lambdaq.ide.type_patterns import Shape, Solution, shape_of, unified
from lambdaq.syntax import ast

_CONDITIONALS = ("when", "control", "controlAll")


def shape_wanted(context: ActionContext, hole: ast.Hole, variables: dict[Var, Shape]) -> Shape:
    """In `let b = ?` the hole may have any type, and it is the uses of `b` that tell which."""
    typed = context.typed
    solution: Solution = {}
    parent = typed.parents[hole]
    for binder in ast.binders(parent.pattern) if isinstance(parent, ast.Binding) else ():
        for use in typed.names.uses.get(binder, [])[:1]:
            bound, used = (shape_of(typed.types[node], variables) for node in (binder, use))
            solution = unified(used, bound, solution) or solution
    return substituted(shape_of(typed.types[hole], variables), solution)


def hints_at(context: ActionContext, hole: ast.Hole) -> set[str]:
    """The prelude's names and the kets that are likelier here than elsewhere."""
    found = costs.suggested_by([hole.text]) or costs.suggested_by([context.symbol.name])
    parent = context.typed.parents[hole]
    is_control = isinstance(parent, ast.QuantumIf) and parent.condition is hole
    is_control |= (
        isinstance(parent, ast.Tuple) and parent.items[0] is hole and bool(_callee(context, parent))
    )
    if is_control or _callee(context, hole) in ("measure", "control"):
        # To measure a basis state, or to be controlled by one, is to do nothing quantum.
        found.add("|+>")
    is_conditional = _callee(context, hole) in _CONDITIONALS or any(counterparts(context, hole))
    return found | {"X"} if is_conditional and found.isdisjoint(("H", "Y", "Z")) else found


def counterparts(context: ActionContext, hole: ast.Hole) -> Iterator[str]:
    """What the other branch of an `if` or a `qif` has in the hole's place, if that is a qubit."""
    if defaulted(context.typed.types[hole]) is not QUBIT:
        return
    path: list[int] = []
    for child, parent in pairwise(context.ancestors(hole)):
        if isinstance(parent, ast.Tuple):
            path.append(parent.children().index(child))
            continue
        if isinstance(parent, ast.If | ast.QuantumIf) and child is not parent.condition:
            other = parent.otherwise if child is parent.then else parent.then
            while path and isinstance(other, ast.Tuple) and path[-1] < len(other.items):
                other = other.items[path.pop()]
            if not path and isinstance(other, ast.Name):
                yield other.text
        return


def is_whole_value(context: ActionContext, hole: ast.Hole) -> bool:
    """Of a function or a binding, which would be of no use if it only handed its qubits on."""
    return isinstance(context.typed.parents[hole], ast.Definition | ast.Lambda | ast.Binding)


def is_in_base_case(context: ActionContext, hole: ast.Hole) -> bool:
    """Whether it is in the arm for `[]`, a leaf or a small number, which has little to do."""
    for child, parent in pairwise(context.ancestors(hole)):
        if isinstance(parent, ast.Case) and isinstance(child, ast.Arm):
            is_number = defaulted(context.typed.types[parent.subject]) is INT
            others_bind = any(ast.binders(arm.pattern) for arm in parent.arms)
            if not ast.binders(child.pattern) and (is_number or others_bind):
                return True
        counter = _counter(context, parent) if isinstance(parent, ast.If) else None
        if counter and child is counter[1]:
            return True
    return False


def counters_at(context: ActionContext, hole: ast.Hole) -> set[ast.Binder]:
    """The numbers that a branch around the hole has found not to be at their end yet."""
    found = set()
    for child, parent in pairwise(context.ancestors(hole)):
        if isinstance(parent, ast.If) and (counter := _counter(context, parent)):
            if child not in (parent.condition, counter[1]):
                found.add(counter[0])
        elif isinstance(parent, ast.Case) and isinstance(child, ast.Arm):
            number = _number_named(context, parent.subject)
            if number and isinstance(child.pattern, ast.Binder) and parent.arms[1:]:
                found.add(number)
    return found


def _counter(context: ActionContext, choice: ast.If) -> tuple[ast.Binder, ast.Expr] | None:
    """For a test such as `n == 0`: the variable, and the branch in which it has run out."""
    match choice.condition:
        case ast.Binary(left=left, operator=ast.Operator(symbol=symbol), right=ast.Number()):
            if number := _number_named(context, left):
                return number, choice.then if symbol in ("==", "<=", "<") else choice.otherwise
    return None


def _number_named(context: ActionContext, node: ast.Expr) -> ast.Binder | None:
    is_number = isinstance(node, ast.Name) and defaulted(context.typed.types[node]) is INT
    return (
        context.typed.names.locals.get(node) if isinstance(node, ast.Name) and is_number else None
    )


def _callee(context: ActionContext, argument: ast.Node) -> str | None:
    """The name of the function that is given this."""
    match context.typed.parents[argument]:
        case ast.Call(function=ast.Name(text=name) as function) if function is not argument:
            return name
        case ast.Binary(operator=ast.Operator(symbol="|>"), right=ast.Name(text=name)):
            return name
    return None
