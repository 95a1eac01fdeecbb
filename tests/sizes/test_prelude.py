"""What the checker knows of the prelude's sizes, against runs on small constants."""

import re
from itertools import product

import pytest
from support import module_of

from lambdaq import LambdaQError
from lambdaq.checker.sizes.log import Verdict
from lambdaq.checker.types.shapes import Number
from lambdaq.program import Program

# Each is a number. `K` may be negative, and `N` is not.
MEASURED = [
    "size (qubits (max K 0))",
    "size (encode K 0)",
    "size (toBits K 0)",
    "size (replicate K ())",
    "size (range K N)",
    "size (take K (bits N))",
    "size (drop K (bits N))",
    "size (snd (splitAt K (bits N)))",
    "size (at K X (qubits N))",
    "size (at2 K 1 CNOT (qubits N))",
    "size (at3 2 K 0 TOFFOLI (qubits N))",
    "size (on [K] (map X) (qubits N))",
    "size (on [1, K] reverse (qubits N))",
    "size [nth K (bits N)]",
    "size (zip (bits (max K 0)) (bits N))",
    "size (zipWith xor (bits (max K 0)) (bits N))",
    "size (fst (unzip (enumerate (sort (reverse (range K N))))))",
    "size (0 :: bits (max K 0) ++ bits N)",
    "size (concat (replicate K (bits N)))",
    "size (concatMap (\\_ -> bits N) (bits (max K 0)))",
    "size (foldl (\\xs x -> x :: x :: xs) (bits (max K 0)) (bits N))",
    "size (foldr (\\x xs -> x :: xs) (bits (max K 0)) (bits N))",
    "size (for (bits (max K 0)) (\\x xs -> x :: xs) (bits N))",
    "size (power N (\\xs -> 0 :: xs) (bits (max K 0)))",
    "size (when (K > 0) (drop 1) (bits N))",
    "size (measureAll (adjoint qft (barrier (permute id (qubits N))))) + K",
    'size (evolve 1 "XZ" (qubits N)) + K',
    'size (snd (measurePauli "Z" (qubits N))) + K',
    "size (prepare (1 :: replicate (2 ^ N - 1) 0)) + K",
    "let (xs, q) = controlAll X (qubits N, |0>) in size (q :: xs) + K",
    "let (xs, ys) = oracle id (qubits (max K 0), qubits N) in size xs + size ys",
    "size (phaseOracle parity (qubits N)) + K",
    "div K 2 + mod K (N + 1) + min K N + max K N",
]
LIBRARY = """
bits n = replicate n (0 : Bit)
size xs = let (n, xs) = count xs; _ = discard xs in n
"""


@pytest.mark.parametrize("template", MEASURED)
def test_on_constants_the_checker_foretells_the_run(template):
    texts = [
        re.sub(r"\bK\b", f"({k})", template)
        for k in ((0,) if template.endswith("+ K") else (-1, 0, 1, 3))
    ]
    cases = [re.sub(r"\bN\b", str(n), text) for text, n in product(texts, range(4))]
    module = module_of(LIBRARY + "".join(f"f{k} () = {case}\n" for k, case in enumerate(cases)))
    for position, case in enumerate(cases):
        result = module.result(f"f{position}")
        verdicts = {ruling.verdict for ruling in result.sizes.rulings()}
        try:
            (found,) = Program(module, whole_file=False).run(f"f{position} ()", shots=1).counts
        except LambdaQError:
            assert Verdict.REFUTED in verdicts, case
            continue
        assert verdicts <= {Verdict.PROVED}, case
        foretold = result.meaning.sizes and result.meaning.sizes.result
        assert type(foretold) is Number, case
        assert (foretold.value.constant, foretold.value.terms) == (int(found), {}), case
