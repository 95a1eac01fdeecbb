import pytest
from support import module_of

from lambdaq.ide.cost_labels import Fingerprints, brief, cost_label


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("f = CNOT (H |0>, |0>)", "2 qubits · 0 Toffoli · 0 T"),
        ("f = power 1234567 (T >> H) |0>", "1 qubit · 0 Toffoli · 1.23M T"),
        ("f qs = map T qs", "at width 4: 4 qubits · 0 Toffoli · 4 T"),
        ("f : Unitary [Qubit; 2]\nf qs = map T qs", "2 qubits · 0 Toffoli · 2 T"),
        ("f qs = qft qs", "at width 4: 4 qubits · 0 Toffoli · 0 T · 6 rotations"),
        ("f (a, b, c) = TOFFOLI (a, b, c)", "3 qubits · 1 Toffoli · 0 T"),
        ("f a b = if measure a then T b else b", "2 qubits · 0 Toffoli · 1 T"),
        ("f (q : Qubit) = q", ""),
        ("f = measure |0>", ""),
        ("f = H nothing", ""),
        ("f qs = at 9 H qs", ""),
    ],
)
def test_a_label(text, label):
    assert cost_label(module_of(text), "f", 4) == label


def test_what_takes_too_long_has_none():
    module = module_of("spin n q = spin (n + 1) (H q)\nf = measure (spin 0 |0>)")
    assert cost_label(module, "f", 3, seconds=0.01) == ""


def test_grover_on_64_bits_and_shor_on_32_have_one():
    grover = "turn = phaseOracle (\\bits -> toInt bits == 7) >> map H\n"
    grover += "f = power 3373259426 turn (qubits 64)"
    assert "G Toffoli" in cost_label(module_of(grover), "f", 3, seconds=600)
    shor = "import std.arithmetic (multiplyMod)\nm = 4294967291\n"
    shor += "f = for (range 0 64) (\\k -> multiplyMod (powMod 7 (2 ^ k) m) m) (encode 32 1)"
    assert " Toffoli" in cost_label(module_of(shor), "f", 3, seconds=600)


@pytest.mark.parametrize(
    ("count", "text"),
    [
        (9_999, "9,999"),
        (10_000, "10k"),
        (12_349, "12.3k"),
        (999_499, "999k"),
        (999_999, "1M"),
        (829_821_818_796, "830G"),
        (10**12, "1e12"),
        (15 * 10**400, "1.5e401"),
    ],
)
def test_a_count_in_brief(count, text):
    assert brief(count) == text


REACHING = """\
data Turn = Left | Right
angle : Float
angle = 2
even n = if n == 0 then Left else odd (n - 1)
odd n = if n == 0 then Right else even (n - 1)
other = 5
f = (Rx angle |0>, even 4)
"""


@pytest.mark.parametrize(
    ("old", "new", "is_reached"),
    [
        ("other = 5", "other = 6\n\nmore = 7", False),
        ("data", "\n\ndata", False),
        ("angle = 2", "angle = 3", True),
        ("angle : Float\n", "", True),
        ("then Right", "then Left", True),
        ("Left | Right", "Right | Left", True),
        ("other = 5", "Rx = Ry", True),
    ],
)
def test_a_fingerprint_changes_with_what_the_definition_reaches(old, new, is_reached):
    before, after = (
        Fingerprints(module_of(t)).of("f") for t in (REACHING, REACHING.replace(old, new))
    )
    assert (before != after) == is_reached
