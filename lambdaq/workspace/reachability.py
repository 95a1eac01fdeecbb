"""Questions about everything that a definition mentions, directly or not."""

from collections.abc import Callable, Container, Iterator

from lambdaq.base.diagnostics import Diagnostic
from lambdaq.base.scc import components
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.symbols import PRELUDE, Symbol
from lambdaq.stdlib import CONTROL_PRIMITIVES
from lambdaq.syntax import ast
from lambdaq.workspace.diagnostics import errors_within
from lambdaq.workspace.module import Module


class Reach:
    """Tells which definitions reach one that passes a test. It remembers its answers."""

    def __init__(self, module: Module, test: Callable[[Symbol], bool]) -> None:
        self._module = module
        self._test = test
        self._answers: dict[Symbol, bool] = {}

    def __call__(self, symbol: Symbol) -> bool:
        answers = self._answers
        if symbol not in answers:
            for group in components([symbol], self._unanswered_mentions):
                answer = any(
                    self._test(member) or any(map(answers.get, mentions(self._module, member)))
                    for member in group
                )
                answers.update(dict.fromkeys(group, answer))
        return answers[symbol]

    def _unanswered_mentions(self, symbol: Symbol) -> list[Symbol]:
        return [other for other in mentions(self._module, symbol) if other not in self._answers]


def typed_of(module: Module, symbol: Symbol) -> Typed | None:
    return module.owner(symbol).result(symbol.name).runnable


def mentions(module: Module, symbol: Symbol) -> list[Symbol]:
    """The definitions, not the constructors, that a definition names."""
    typed = typed_of(module, symbol)
    return [target.symbol for target in typed.globals.values() if not target.data] if typed else []


def uses_quantum_control(module: Module) -> Reach:
    def test(symbol: Symbol) -> bool:
        typed = typed_of(module, symbol)
        if typed is None:
            return symbol.module == PRELUDE and symbol.name in CONTROL_PRIMITIVES
        return bool(typed.superpositions) or any(type(n) is ast.QuantumIf for n in typed.types)

    return Reach(module, test)


def reaches_primitives(module: Module, names: Container[str]) -> Reach:
    return Reach(module, lambda symbol: symbol.name in names and module.owner(symbol).is_prelude)


def uses_lists(module: Module) -> Reach:
    def test(symbol: Symbol) -> bool:
        result = module.owner(symbol).result(symbol.name)
        return result.checked.scheme.has_list or bool(result.sizes and result.sizes.has_demands)

    return Reach(module, test)


def is_broken(module: Module) -> Reach:
    return Reach(module, lambda symbol: any(own_errors(module, symbol)))


def errors_reached_from(module: Module, symbol: Symbol) -> list[Diagnostic]:
    """The errors that stand in the way of running one definition."""
    groups = components([symbol], lambda other: mentions(module, other))
    return list(dict.fromkeys(e for group in groups for s in group for e in own_errors(module, s)))


def own_errors(module: Module, symbol: Symbol) -> Iterator[Diagnostic]:
    """Errors in the definition, and where it relies on a broken import or type, in those."""
    owner = module.owner(symbol)
    if owner.is_prelude:
        return
    outline = owner.outline
    own = filter(None, (outline.definitions.get(symbol.name), outline.signatures.get(symbol.name)))
    yield from errors_within(owner, own)
    if owner.result(symbol.name).relies_on_the_broken:
        for other in owner.reachable.values():
            if not other.is_prelude:
                shared = [*other.outline.imports, *other.outline.types.values()]
                repeats = [
                    again for again, _ in other.outline.repeats if again.parsed.kind == "data"
                ]
                foreign = [at for at in other.outline.declarations if at.parsed.names_meant]
                yield from errors_within(other, [*shared, *repeats, *foreign])
