"""The diagnostics that need the user's code to be built, and so come after those of `diagnose`.

The evaluator is slow to import, and checking a file may not need it. So it is imported on use.
"""

from collections.abc import Iterable, Sequence

from lambdaq.base.diagnostics import Diagnostic
from lambdaq.base.source import Location
from lambdaq.checker.types.symbols import Symbol
from lambdaq.workspace.diagnostics import in_order
from lambdaq.workspace.module import Module
from lambdaq.workspace.reachability import uses_lists, uses_quantum_control


def has_anything_to_build(module: Module) -> bool:
    return bool(_with_control(module) or _with_only_sizes(module))


def value_diagnostics(module: Module) -> list[Diagnostic]:
    """Of the definitions that use quantum control. A run waits for these."""
    if not (symbols := _with_control(module)):
        return []
    from lambdaq.driver.value_checks import check_values

    return _distinct(module, check_values(module, symbols))


def size_warnings(module: Module) -> list[Diagnostic]:
    """Of the other definitions without parameters. No run waits for these."""
    if not (symbols := _with_only_sizes(module)):
        return []
    from lambdaq.driver.value_checks import check_sizes_by_building

    return _distinct(module, check_sizes_by_building(module, symbols))


def together(checked: Sequence[Diagnostic], built: Sequence[Diagnostic]) -> tuple[Diagnostic, ...]:
    """A bad size that was found both ways is told once: as an error if either says so."""
    early = [(d, _line(d.location)) for d in checked if d.code == "bad-size"]
    dropped = []
    for late in (d for d in built if early and d.code == "bad-size"):
        lines = {_line(late.location), *[_line(related.location) for related in late.related]}
        twins = [diagnostic for diagnostic, line in early if line in lines]
        outranks = late.severity == "error" and all(d.severity != "error" for d in twins)
        dropped += twins if outranks else [late] * bool(twins)
    return in_order(d for d in (*checked, *built) if d not in dropped)


def _line(location: Location) -> tuple[str, int]:
    return location.source.name, location.source.position(location.start)[0]


def _symbols(module: Module) -> list[Symbol]:
    return [Symbol(module.key, name) for name in module.outline.definitions]


def _with_control(module: Module) -> list[Symbol]:
    return list(filter(uses_quantum_control(module), _symbols(module)))


def _with_only_sizes(module: Module) -> list[Symbol]:
    if not module.notation.is_native:
        return []
    constants = [s for s in _symbols(module) if module.result(s.name).checked.scheme.effect]
    has_control, has_lists = uses_quantum_control(module), uses_lists(module)
    return [symbol for symbol in constants if has_lists(symbol) and not has_control(symbol)]


def _distinct(module: Module, found: Iterable[Diagnostic]) -> list[Diagnostic]:
    distinct = {(d.location, d.code): d for d in reversed(list(found))}
    return list(in_order(map(module.notation.reword, distinct.values())))
