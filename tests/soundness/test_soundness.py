"""Whatever the checker accepts never touches a consumed qubit, never loses one, and sums to 1.

Set SOUNDNESS_SEEDS for a longer run, and pass `-s` to see what it covered.
"""

import math
import os
from collections import Counter
from contextlib import contextmanager

import pytest
from qiskit import qasm3, transpile
from qiskit_aer import AerSimulator
from soundness.audit import UnsoundError, audit
from soundness.generator import ProgramGenerator
from soundness.library import DATA
from soundness.mutants import COPIES, DROPS, HOLES, mutants, with_template
from support import aer_target, failure, module_of, program

from lambdaq.base.diagnostics import LambdaQError
from lambdaq.evaluator.backends import simulation
from lambdaq.program import Program
from lambdaq.workspace.diagnostics import diagnose

SEEDS = range(int(os.environ.get("SOUNDNESS_SEEDS", "24")))
BATCH = 12
SHOTS = 1000
# Each qubit that is measured may double the paths.
MAX_QUBITS = 16
# Aer simulates each shot of a circuit that branches, so its time doubles with each qubit.
MAX_AER_QUBITS = 10
LINEARITY = {"used-twice", "never-used", "captured", "not-classical"}


@pytest.fixture(scope="module")
def tally():
    counts = Counter()
    yield counts
    print("", *[f"{count:>8} {what}" for what, count in sorted(counts.items())], sep="\n")


@contextmanager
def showing(text):
    try:
        yield
    except Exception as error:
        error.add_note(text)
        raise


def error_codes(module):
    return {found.code for found in diagnose(module) if found.severity == "error"}


def judge(mutant):
    module = module_of(mutant.text)
    if mutant.must_be_refused:
        assert error_codes(module) & LINEARITY
    if codes := error_codes(module):
        return "refused for linearity" if codes & LINEARITY else "refused otherwise"
    try:
        audit(module)
    except LambdaQError as stop:
        # Types say nothing of the lengths of lists.
        assert stop.diagnostics[0].code in ("hole", "bad-size")
        return "accepted, and stopped by the run"
    return "accepted, and sound"


def assert_aer_agrees(exports):
    simulator = AerSimulator(seed_simulator=1)
    exported = [circuit for circuit, *_ in exports]
    circuits = transpile(exported, target=aer_target(), optimization_level=0)
    result = simulator.run(circuits, shots=SHOTS).result()
    for index, (circuit, probabilities, text) in enumerate(exports):
        field = [register.name for register in reversed(circuit.cregs)].index("result")
        found = Counter()
        for key, count in result.get_counts(index).items():
            found[key.split()[field]] += count
        with showing(text):
            for outcome in {*found, *probabilities}:
                chance = probabilities.get(outcome, 0)
                # Six standard deviations, with some slack for outcomes that are merely rare.
                room = 6 * math.sqrt(SHOTS * chance * abs(1 - chance)) + (4 if chance else 0)
                assert abs(found[outcome] - SHOTS * chance) <= room, outcome


@pytest.mark.parametrize("first", SEEDS[::BATCH])
def test_programs_are_accepted_and_all_that_is_accepted_is_sound(first, tally):
    exports = []
    for seed in SEEDS[first : first + BATCH]:
        generator = ProgramGenerator(seed)
        with showing(text := f"-- seed {seed}\n{generator.program()}"):
            loaded = Program(module := module_of(text))
            assert loaded.diagnostics == ()
            if (width := loaded.to_qiskit().num_qubits) > MAX_QUBITS:
                tally["programs too wide to follow"] += 1
                continue
            audit(module)
            if width <= MAX_AER_QUBITS:
                exports.append((qasm3.loads(loaded.qasm()), loaded.probabilities(), text))
        tally["programs audited"] += 1
        for mutant in mutants(generator, module):
            with showing(mutant.text):
                tally[f"mutants {judge(mutant)}"] += 1
    assert_aer_agrees(exports)
    tally["programs compared with Aer"] += len(exports)


def fails_the_audit(text):
    try:
        audit(module_of(text))
    except Exception as error:
        # Inside a unitary the evaluator may trip first, which is not the audit's doing.
        return isinstance(error, UnsoundError)
    return False


def test_most_mutants_would_fail_the_audit_if_their_errors_were_ignored():
    """The others are on a path that is never taken, or inside a unitary."""
    verdicts = [
        fails_the_audit(mutant.text)
        for generator in map(ProgramGenerator, range(8))
        for mutant in mutants(generator, module_of(generator.program()))
        if mutant.must_be_refused
    ]
    assert sum(verdicts) > len(verdicts) / 2


def mutated(template, value):
    text = f"{DATA}main = let q = |+>; v = {value} in v"
    return module_of(with_template(text, len(text) - 1, len(text), template, "v"))


@pytest.mark.parametrize("value", ["q", "\\() -> q"])
@pytest.mark.parametrize("template", COPIES + DROPS)
def test_each_kind_of_mutant_is_refused_and_would_fail_the_audit(template, value):
    module = mutated(template, value)
    assert set() < error_codes(module) <= LINEARITY
    with pytest.raises(UnsoundError, match="lost" if template in DROPS else "consumed"):
        audit(module)


@pytest.mark.parametrize("template", HOLES)
def test_a_hole_that_is_owed_a_qubit_stops_the_run(template):
    assert failure(audit, mutated(template, "q")).code == "hole"


def test_the_audit_notices_a_qubit_that_is_returned_twice():
    with pytest.raises(UnsoundError, match="two places"):
        audit(module_of("main = let q = |+> in (q, q)"))


def test_the_audit_notices_missing_probability(monkeypatch):
    monkeypatch.setattr(simulation, "LEAST_PROBABILITY", 0.4)
    with pytest.raises(UnsoundError, match=r"add up to 0\.6"):
        audit(module_of("main = measure (0.6 * |0> + 0.8 * |1>)"))


def test_the_comparison_with_aer_notices_a_wrong_angle():
    circuit = qasm3.loads(program("main = Ry 1.3 |0>").qasm())
    with pytest.raises(AssertionError):
        assert_aer_agrees([(circuit, program("main = Ry 1 |0>").probabilities(), "")])
