"""The checker's verdicts on generated programs, against runs of them at every small size.

`SIZE_SEEDS=500` tries that many programs, and `SIZE_SEEDS_FROM` skips the first of them.
"""

import os
from functools import cache
from itertools import chain, product, starmap
from typing import NamedTuple

import pytest
from sizes.registers import generated
from support import module_of

from lambdaq import LambdaQError
from lambdaq.checker.affine.conditions import all_of, equal, not_negative
from lambdaq.checker.affine.facts import NO_FACTS
from lambdaq.checker.sizes.log import Verdict
from lambdaq.checker.types.shapes import Items, Number
from lambdaq.checker.types.symbols import Symbol
from lambdaq.driver.launch import launched
from lambdaq.driver.runs import sample
from lambdaq.driver.settings import Settings
from lambdaq.ide.inferred_sizes import sized_signature
from lambdaq.reports.results import Watcher
from lambdaq.workspace.diagnostics import diagnose

SEEDS = range(int(os.environ.get("SIZE_SEEDS_FROM", "0")), int(os.environ.get("SIZE_SEEDS", "40")))
SMALL = list(product(range(-1, 4), range(6)))
LARGER = [pair for pair in product(range(-2, 8), range(10)) if pair not in SMALL]


class Run(NamedTuple):
    """`length` is None if it met a bad size. `reached` has the lines of its steps, in order."""

    length: int | None
    message: str
    reached: list[int]


def runner(module, name):
    """Compiles the definition once, for all the runs. One whose register explodes is None."""
    with launched(module, rf"\k n -> size ({name} (hidden k) (opaque (qubits n)))") as entry:
        pass

    @cache
    def run(k, n):
        call, reached = entry._replace(hidden=[k, n], type=entry.result_type), []
        watcher = Watcher(printed=lambda line: reached.append(int(line)))
        try:
            (length,) = sample(call, 1, 0, watcher, Settings()).counts
        except LambdaQError as failure:
            (error,) = failure.diagnostics
        else:
            return Run(int(length), "", reached)
        if error.message == "too long":
            return None
        assert error.code == "bad-size", error.message
        return Run(None, error.message, reached)

    return run


def line_of(module, offset):
    return module.source.position(offset)[0] + 1


def verdicts(module, name):
    """With the line of each. None if the analysis gave up."""
    start, sizes = module.outline.definitions[name].start, module.result(name).sizes
    return sizes and [
        (line_of(module, start + r.node.span.start), r.verdict) for r in sizes.rulings()
    ]


def fitting(summary, k, n):
    """What the summary's variables are in a call on these arguments."""
    number, register = summary.parameters
    return all_of(
        *([equal(number.value, k)] if type(number) is Number else []),
        *([equal(register.length, n)] if register.length else []),
    )


def admits(summary, k, n):
    return NO_FACTS.allow(all_of(fitting(summary, k, n), *map(not_negative, summary.bounds)))


def assert_true_of(summary, k, n, length):
    """Of a call that has returned."""
    while summary:
        facts = NO_FACTS.given(fitting(summary, k, n))
        if all(facts.prove(not_negative(form)) for form in summary.assumes):
            result = summary.result
            is_sized = type(result) is Items and result.length
            gives = [equal(result.length, length)] if is_sized else []
            bounds = map(not_negative, summary.bounds)
            assert summary.returns, (k, n)
            assert NO_FACTS.allow(all_of(fitting(summary, k, n), *bounds, *gives)), (k, n, length)
        summary = summary.otherwise


def assert_what_is_proved_holds(module, names, runs):
    rulings = {name: verdicts(module, name) for name in names}
    if None in rulings.values():
        return
    summary = module.result("f").meaning.sizes
    while summary and summary.otherwise:
        summary = summary.otherwise
    doubts = [pair for name in names for pair in rulings[name] if pair[1] is not Verdict.PROVED]
    open_ = {line for line, verdict in doubts if verdict is not Verdict.PASSED_ON}
    for (k, n), outcome in runs.items():
        if outcome.length is None and (not summary or admits(summary, k, n)):
            assert open_, (k, n)
            # A signature's promise is broken after the last step, not by it.
            if "signature" not in outcome.message:
                assert outcome.reached[-1] in {line for line, _ in doubts}, (k, n)


def assert_what_is_refuted_fails(module, twin, name):
    """Unless no run gets there. A split past the end is refuted, though a run takes it."""
    declared, summary = module.outline.definitions[name], module.result(name).meaning.sizes
    alarms = [
        d.line
        for d in diagnose(module)
        if d.code == "bad-size"
        and declared.start <= d.location.start < declared.start + len(declared.parsed.text)
        and "splitAt" not in d.message
    ]
    run = runner(twin, name) if alarms else None
    for line in alarms:
        is_step = "reached" in twin.source.text.split("\n")[line - 1]
        pairs = [
            p for p in SMALL + LARGER if not (summary and summary.is_written) or admits(summary, *p)
        ]
        there = (
            outcome
            for outcome in filter(None, starmap(run, pairs))
            if line in outcome.reached or not is_step
        )
        first = next(there, None)
        assert not first or any(o.length is None for o in chain([first], there)), line


def assert_signatures_check(module, program):
    for name in (d.name for d in program.definitions if not d.sized):
        signature = sized_signature(module, Symbol(module.key, name))
        for text in filter(None, (signature.text, signature.on_integers)):
            signed = module_of(
                f"{module.source.text}\n".replace(f"\n{name} k", f"\n{name} : {text}\n{name} k")
            )
            problems = signed.result(name).checked.problems
            assert not [p for p in problems if p.severity == "error"], text


@pytest.mark.parametrize("seed", SEEDS)
def test_verdicts_agree_with_runs(seed):
    program = generated(seed)
    module, twin = module_of(program.text), module_of(program.twin)
    print(program.text)
    names = [definition.name for definition in program.definitions]
    errors = {d.code for d in diagnose(module) if d.severity == "error"}
    assert errors <= {"bad-size"}
    run = runner(twin, "f")
    runs = {pair: outcome for pair in SMALL if (outcome := run(*pair))}

    for (k, n), outcome in runs.items():
        if outcome.length is not None:
            assert_true_of(module.result("f").meaning.sizes, k, n, outcome.length)
    assert_what_is_proved_holds(module, names, runs)
    for name in names:
        assert_what_is_refuted_fails(module, twin, name)
    assert_signatures_check(module, program)
    if not errors and any(definition.sized for definition in program.definitions):
        # The checks that proofs have made needless are left out of this run, and not the twin's.
        run = runner(module, "f")
        for pair, outcome in runs.items():
            assert run(*pair).length == outcome.length, pair
