import pytest
from support import module_and_offset

from lambdaq.ide.signatures import signature_help


@pytest.mark.parametrize(
    ("marked", "shown"),
    [
        ("f = Rx ‸", "Rx : «Float» -> Unitary Qubit"),
        ("f = Rx 0.5‸", "Rx : «Float» -> Unitary Qubit"),
        ("f = Rx 0.5 ‸", "Rx : Float -> «Unitary Qubit»"),
        ("f = (Rx 0.5) ‸", "Rx : Float -> «Unitary Qubit»"),
        ("f = encode ‸3 5", "encode : «(width : Int)» -> Int -> [Qubit; width]"),
        ("f = encode 3 (1 + ‸", "encode : (width : Int) -> «Int» -> [Qubit; width]"),
        ("f q = CNOT (q, ‸", "CNOT : «Unitary (Qubit, Qubit)»"),
        ("f q = CNOT (‸)", "CNOT : «Unitary (Qubit, Qubit)»"),
        ("f q = measure (Rx ‸) q", "Rx : «Float» -> Unitary Qubit"),
        ("f q = measure (R‸x 1 q)", "measure : «Qubit» -> Bit"),
        ("f = when 1 ‸", "when : Bit -> «(a -> a)» -> a -> a"),
        ("f = show ‸", "show : Classical a => «a» -> String"),
        ("f (g : Int -> Bit -o Int) = g 1 ‸", "g : Int -> «Bit» -o Int"),
        ("f : Int -> Bit\nf n = f ‸", "f : «Int» -> Bit"),
        ("f q =\n  let r = Ry ‸\n  in r", "Ry : «Float» -> Unitary Qubit"),
    ],
)
def test_the_argument_being_written(marked, shown):
    description, parameters, active = signature_help(*module_and_offset(marked))
    code, (start, end) = description.code, parameters[active]
    assert f"{code[:start]}«{code[start:end]}»{code[end:]}" == shown


@pytest.mark.parametrize(
    "marked", ["f = ‸", "f = H |0> ‸", "f = pi ‸", "f = nothing ‸", "f = H -- ‸", "f : Int ‸", "‸"]
)
def test_no_help(marked):
    assert signature_help(*module_and_offset(marked)) is None
