import re

import pytest
from support import module_of

from lambdaq.ide.hints import hints


@pytest.mark.parametrize(
    "shown",
    [
        "coin«: Bit» = measure |+>",
        "coin : Bit\ncoin = let q«: Qubit» = |+> in measure q",
        'f q =«  -- f : Qubit -> Qubit»\n let (a«: Qubit», b«: String») = (H q, "") in a',
        "f : Int\nf = let (n : Int) = 1; m = (2 : Int); _ = 3 in n",
        "f : Bit\nf = let flip b = not b in flip 1«  -- flip : Bit -> Bit»",
        "double x = let y = x + x in y«  -- double : Num a => a -> a»",
        "f : a -> [a]\nf x = let xs«: [a]» = [x] in xs",
        "f q = let r«: Qubit» = H q in CNOT (r,",
    ],
)
def test_hints(shown):
    text = re.sub("«.*?»", "", shown)
    for offset, label, _ in reversed(hints(module_of(text), 0, len(text))):
        text = f"{text[:offset]}«{label}»{text[offset:]}"
    assert text == shown


def test_a_range_checks_only_its_own_declarations():
    text = "".join(f'f{k} = "{k}"\n' for k in range(100))
    module, start = module_of(text), text.index("f50")
    assert hints(module, start, start + 5) == [(start + 3, ": String", "")]
    assert module.groups_checked == 1
