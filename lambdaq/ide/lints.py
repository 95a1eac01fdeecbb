"""Gathers a file's lints. Those of a definition are found again only if it was checked again."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice

from lambdaq.base.diagnostics import Diagnostic
from lambdaq.base.recursion import deep_recursion
from lambdaq.checker.analyses.exact_comparisons import exact_comparisons
from lambdaq.checker.analyses.unused_variables import unused_variables
from lambdaq.checker.analyses.usefulness import unreachable_arms
from lambdaq.checker.errors.lints import Lint
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.terms import TypeTooLargeError
from lambdaq.ide.unused_imports import Mentions, unused_imports
from lambdaq.workspace.diagnostics import diagnose
from lambdaq.workspace.groups import Result
from lambdaq.workspace.module import Module
from lambdaq.workspace.outline import Declared

# The protocol has all of a file's diagnostics sent again after each keystroke.
MAX_LINTS = 100


class Linter:
    """The source of one file's lints, version after version. An edit costs only what it changed."""

    def __init__(self) -> None:
        self._mentions = Mentions()
        self._results: Mapping[str, Result] = {}
        # Only the definitions that have some.
        self._found: dict[str, Sequence[Lint]] = {}

    def lints(self, module: Module) -> list[Diagnostic]:
        """Those of the imports, and then those of the definitions in order, up to `MAX_LINTS`."""
        if not _is_linted(module):
            return []
        self._catch_up(module)
        found = chain(unused_imports(module, self._mentions), self._of_definitions(module))
        return [declared.report(lint) for declared, lint in islice(found, MAX_LINTS)]

    def _catch_up(self, module: Module) -> None:
        diagnose(module)
        earlier, self._results = self._results, module.results
        with deep_recursion():
            for name in [n for n, result in self._results.items() if earlier.get(n) is not result]:
                self._found.pop(name, None)
                if found := _of_definition(module, name):
                    self._found[name] = found
        for name in self._found.keys() - self._results.keys():
            del self._found[name]

    def _of_definitions(self, module: Module) -> Iterator[tuple[Declared, Lint]]:
        definitions = module.outline.definitions
        for name in filter(self._found.__contains__, definitions if self._found else ()):
            if not _is_declared_twice(module, name):
                yield from ((definitions[name], lint) for lint in self._found[name])


def lints_in(module: Module, declared: Declared) -> Sequence[Lint]:
    if not _is_linted(module):
        return ()
    if declared.parsed.kind == "import":
        return [lint for line, lint in unused_imports(module, Mentions()) if line == declared]
    name = declared.parsed.name
    if name and module.outline.definitions.get(name.text) == declared:
        with deep_recursion():
            if not _is_declared_twice(module, name.text):
                return _of_definition(module, name.text)
    return ()


def _is_linted(module: Module) -> bool:
    return module.notation.is_native and not module.is_prelude


def _of_definition(module: Module, name: str) -> Sequence[Lint]:
    result = module.result(name)
    typed = result.checked.typed
    return _analysed(typed) if typed and _is_finished(module, name, result) else ()


def _is_finished(module: Module, name: str, result: Result) -> bool:
    """Whether it has no error and no hole. Either may stand where a variable was to be used."""
    own = (module.outline.definitions[name], module.outline.signatures.get(name))
    return not (
        result.checked.problems
        or result.signature_problems
        or result.relies_on_the_broken
        or any(declared.parsed.problem for declared in own if declared)
    )


def _is_declared_twice(module: Module, name: str) -> bool:
    """That is an error which the check of the first declaration never sees."""
    names = (again.parsed.name for again, _ in module.outline.repeats)
    return any(repeated and repeated.text == name for repeated in names)


def _analysed(typed: Typed) -> Sequence[Lint]:
    """An arm that can never match is faded whole, and so has no lints inside it."""
    with suppress(TypeTooLargeError):
        found = [*unreachable_arms(typed), *unused_variables(typed), *exact_comparisons(typed)]
        outermost: list[Lint] = []
        for lint in sorted(found, key=lambda lint: (lint.at.start, -lint.at.end)):
            if not outermost or outermost[-1].at.end <= lint.at.start:
                outermost.append(lint)
        return outermost
    return ()
