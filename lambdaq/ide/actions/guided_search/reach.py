"""The tests that lead to a definition. This is all that is needed to offer the search."""

from lambdaq.checker.types.symbols import Symbol
from lambdaq.driver.testing import test_names
from lambdaq.ide.actions.context import ActionContext
from lambdaq.workspace.reachability import Reach, is_broken


def tests_leading_to(context: ActionContext) -> list[Symbol]:
    """Those of its own file that mention it, directly or not, and have no error in their way."""
    module = context.module
    leads_here, broken = Reach(module, lambda symbol: symbol == context.symbol), is_broken(module)
    tests = (Symbol(module.key, name) for name in test_names(module))
    return [
        test for test in tests if test != context.symbol and leads_here(test) and not broken(test)
    ]
