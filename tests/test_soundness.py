"""Whatever the checker accepts never touches a consumed qubit, never loses one, and sums to 1.

Set SOUNDNESS_SEEDS for a longer run.
"""

import os
import random
import re

import pytest
from generated import KETS, Generator
from qiskit import qasm3
from support import aer_frequencies, assert_close, module_of, program

from lambdaq.checker.symbols import Symbol
from lambdaq.diagnostics import LambdaQError
from lambdaq.evaluator.entry import entry_for
from lambdaq.evaluator.machine import Machine
from lambdaq.evaluator.simulation import Exact
from lambdaq.evaluator.values import wires_of
from lambdaq.operations import Apply
from lambdaq.recursion import deep_recursion

SEEDS = range(int(os.environ.get("SOUNDNESS_SEEDS", "30")))


class Audited(Exact):
    """The state itself refuses a wire that has ended. This adds that no gate has one twice."""

    def perform(self, step):
        assert not isinstance(step, Apply) or len(set(step.wires)) == len(step.wires)
        super().perform(step)


def audit(module):
    with deep_recursion():
        entry = entry_for(module, Symbol(module.key, "main"))
        machine = Machine(backend := Audited(lambda: None), entry.site)
        total = 0
        for value in backend.paths(machine, lambda: entry.start(machine)):
            wires = wires_of(value)
            assert len(set(wires)) == len(wires) == len(backend.state)
            total += backend.weight * sum(abs(backend.state.amplitudes(wires)) ** 2)
    assert total == pytest.approx(1)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_well_typed_program_is_accepted_and_aer_agrees_with_it(seed):
    text = Generator(seed).program()
    checked = program(text)
    audit(module_of(text))
    found = aer_frequencies(qasm3.loads(checked.qasm()), 1000)
    assert_close(found, checked.probabilities(), 0.075)


def replaced(text, found, new):
    return text[: found.start()] + new + text[found.end() :]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_mutant_that_copies_or_drops_a_variable_is_refused(seed):
    text, chance = Generator(seed).program(), random.Random(seed)
    module = module_of(text)
    main = module.outline.definitions["main"]
    uses = [main.locate(use.span) for use in module.result("main").checked.typed.names.locals]
    for _, start, end in chance.choices([use for use in uses if use.text.startswith("v")], k=6):
        name = text[start:end]
        copied = f"(let _ = discard {name} in {name})"
        dropped = f"(if 1 then {name} else endless ())"
        for mutant, code in ((copied, "used-twice"), (dropped, "never-used")):
            changed = f"{text[:start]}{mutant}{text[end:]}\nendless () = endless ()"
            found = {diagnostic.code for diagnostic in module_of(changed).diagnostics}
            # In a polymorphic function the fault shows where the function is given its qubit.
            assert found & {code, "not-classical"}


@pytest.mark.parametrize("seed", SEEDS)
def test_any_mutant_that_is_accepted_is_sound(seed):
    text, chance = Generator(seed).program(), random.Random(seed)
    start = text.index("main =")
    atoms = list(re.compile(r"v\d+|\|[-+01i]+>|discard|measure").finditer(text, start))
    for _ in range(25):
        place = chance.randrange(len(atoms))
        near = [found[0] for found in atoms[max(place - 6, 0) : place + 3]]
        other = chance.choice([*near, *near, *KETS[:2], "id", "_"])
        mutant = replaced(text, atoms[place], other)
        if place and chance.random() < 0.5:
            mutant = replaced(mutant, atoms[place - 1], atoms[place][0])
        module = module_of(mutant)
        if not module.diagnostics:
            try:
                audit(module)
            except LambdaQError as failure:
                assert failure.diagnostics[0].code in ("not-orthogonal", "not-unitary", "bad-size")
