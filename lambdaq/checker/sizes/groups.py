"""Analyses a group of definitions: hopefully, and then with no assumption if it made any."""

from collections.abc import Mapping, Sequence

from lambdaq.base.diagnostics import Problem
from lambdaq.checker.affine.forms import Form
from lambdaq.checker.errors.general import MissingCase
from lambdaq.checker.sizes.analysis import Analysis, TooIntricateError
from lambdaq.checker.sizes.findings import Findings, entries
from lambdaq.checker.sizes.functions import Functions, settle
from lambdaq.checker.sizes.log import Assumption
from lambdaq.checker.sizes.scope import Scope
from lambdaq.checker.sizes.skeletons import (
    has_sizes,
    plain_summary,
    without_generics,
)
from lambdaq.checker.sizes.summaries import Stage
from lambdaq.checker.typed import Checked, Typed
from lambdaq.checker.types.shapes import Summary, as_summary, changed, fingerprint, forms_in
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import TypeTooLargeError

# A definition that needs more has no sizes inferred, and the run checks all that are written.
MAX_STEPS = 20_000
MAX_STEPS_PER_NODE = 100

# After one of these the types, and so the sizes, may not be what was meant.
_UNSOUND = ("type-mismatch", "unknown-name", "duplicate-name", "limit")


def analysed(
    bodies: Mapping[Symbol, Checked], written: Mapping[Symbol, Summary]
) -> dict[Symbol, tuple[Summary | None, Findings, tuple[Problem, ...]]]:
    """The summary, the findings and the problems of each. It is empty past the limit of steps."""
    try:
        hopeful = certain = _GroupAnalysis(bodies, written, is_hopeful=True)
        if any(entries(scope, Assumption) for scope in hopeful.scopes.values()):
            certain = _GroupAnalysis(bodies, written, is_hopeful=False)
    except (TooIntricateError, TypeTooLargeError, RecursionError):
        return {}
    results = {}
    for symbol, checked in bodies.items():
        findings = Findings(
            hopeful.scopes[symbol], certain.scopes[symbol], is_written=symbol in written
        )
        is_sound = not any(problem.code in _UNSOUND for problem in checked.problems)
        summary = written.get(symbol)
        if summary is None and is_sound:
            summary = _better(hopeful.summaries[symbol], certain.summaries[symbol])
        problems = findings.revised(checked.problems, refutes=is_sound)
        results[symbol] = (summary, findings, tuple(problems))
    return results


class _GroupAnalysis:
    """The analyses of all the definitions, in one mood."""

    def __init__(
        self, bodies: Mapping[Symbol, Checked], known: Mapping[Symbol, Summary], *, is_hopeful: bool
    ) -> None:
        self._bodies = bodies
        self._is_hopeful = is_hopeful
        self.summaries = dict(known)
        self.scopes: dict[Symbol, Scope] = {}
        if inferred := [symbol for symbol in bodies if symbol not in known]:
            self._infer(inferred)
        for symbol, checked in bodies.items():
            if summary := known.get(symbol):
                own = as_summary(without_generics(summary)) if checked.scheme.variables else summary
                self._start(symbol)[0].check(own)

    def _infer(self, symbols: Sequence[Symbol]) -> None:
        bodies = self._bodies
        plain = {symbol: plain_summary(bodies[symbol].scheme) for symbol in symbols}

        def infer(symbol: Symbol, stage: Stage) -> Summary:
            functions, typed = self._start(symbol)
            return functions.infer(typed.definition.value, bodies[symbol].scheme, stage)

        trees = [bodies[symbol].typed for symbol in symbols]
        mentioned = (target.symbol for typed in trees if typed for target in typed.globals.values())
        settle(plain, self.summaries, infer, is_recursive=any(s in plain for s in mentioned))

    def _start(self, symbol: Symbol) -> tuple[Functions, Typed]:
        _, typed, problems, _ = self._bodies[symbol]
        assert typed
        steps = MAX_STEPS + MAX_STEPS_PER_NODE * len(typed.types)
        analysis = Analysis(steps, is_hopeful=self._is_hopeful)
        scope = self.scopes[symbol] = Scope(analysis, typed, self.summaries)
        return Functions(
            scope, [p for p in problems if type(p) is MissingCase and p.in_case]
        ), typed


def _better(hopeful: Summary, certain: Summary) -> Summary | None:
    """The hopeful one where its hopes are met, if it says more."""
    if hopeful.otherwise and _results(hopeful) != _results(certain):
        return hopeful._replace(otherwise=certain)
    is_plain = certain.returns and not (certain.bounds or has_sizes(certain))
    return None if is_plain else certain


def _results(summary: Summary) -> object:
    """A fingerprint of the result, and of the parameters that it depends on."""
    used = {variable for form in forms_in(summary.result) for variable in form.terms}

    def if_used(form: Form) -> Form | None:
        return form if not used.isdisjoint(form.terms) else None

    parameters = tuple([changed(parameter, if_used) for parameter in summary.parameters])
    return fingerprint(Summary(parameters, summary.result, summary.variables))
