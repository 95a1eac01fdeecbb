"""What the tests of both editors share."""

import os
import re
import sys
from pathlib import Path

import pytest

# The longest wait for any one condition. It is reached only by a test that fails.
PATIENCE_SECONDS = 120
# The folder with this environment's `lambdaq-ls`.
TOOLS = Path(sys.executable).parent
PATH_WITH_TOOLS = os.pathsep.join([str(TOOLS), os.environ.get("PATH", "")])

# Before the second use of `ψ` on its line stand characters of two, three and four bytes in UTF-8.
# The last is also two units in UTF-16. With `|0>` for that use, `main` measures a Bell pair.
CLONES = """\
-- Entangles its qubit with a new one.
pair ψ = {- é ⟩ 𝜓 -} CNOT (H ψ, ψ)

main = pair |0>
"""

CIRCUIT = 'include "qelib1.inc";\nqreg anc[2];\nx anc[0];\n'
SOUND = """\
bell = CNOT (H |0>, |0>)

turned = S (H |0>)

flip : Qubit -> Qubit
flip q = Y q

spin : Int -> Int
spin n = spin n

main = measure (X |0>)
"""

# The first test never ends.
TESTS = """\
spin n = if n < 0 then n else spin (n + 1)
testHangs = spin 0 == 0
testFlip = measure (X |0>)

testSum =
  1 + 1 == 3

share n = div n 0
testFault = share 4 == 2
"""

# The call in `spun` never ends once its argument is not 0.
FOLLOWED = {
    "parts.lq": "part q = X q\n",
    "whole.lq": "import parts\nspun n = if n == 0 then |0> else spun n\nmain = part (spun 0)",
}

BOXES = {
    "layers.lq": "-- Imported.\ninner note qs = qs |> at2 0 1 CNOT |> at 1 T\n",
    "boxes.lq": """\
import layers
outer qs = qs |> inner "<b>量子" |> at 0 H
main = qubits 2 |> map H |> outer |> power 20000 (at 0 T)
""",
}

MARKUP = "<img src=x onerror=alert(1)>"

GOALS = {
    "turns.lq": "quarter q = S q\n",
    "goals.lq": f"""\
import turns
turn q = {{- 𝜓 -}} q |> H |> quarter

join : String -> (Qubit, Qubit) -> (Qubit, Qubit)
join label pair = let (a, b) = CNOT pair in ?

main = (turn |0>, turn |1>)
testJoin = let (a, b) = join "{MARKUP}" (|+>, |0>) in measure a == measure b
""",
}

HOLES = """\
toss q = {- 𝜓 -} when ? ?gate q

count : Int
count = ?
"""

# It joins each two of three qubits, which a line cannot do without routing.
TRIANGLE = """\
triangle qs = qs |> at 0 H |> at2 0 1 CNOT |> at2 1 2 CNOT |> at2 2 0 CNOT
"""


def assert_fits_a_line(qasm):
    """It has only `rz`, `sx` and `cx`, and that only between neighbours."""
    gates = re.findall(r"^(\w+)\S* q\[(\d)\](?:, q\[(\d)\])?;", qasm, re.MULTILINE)
    assert {name for name, _, _ in gates} == {"rz", "sx", "cx"}
    assert {abs(int(first) - int(second)) for _, first, second in gates if second} == {1}


def counted_server(folder):
    """Puts the real server in the folder's `.venv`, and gives a function that counts its starts."""
    server, starts = folder / ".venv/bin/lambdaq-ls", folder / ".venv/starts"
    server.parent.mkdir(parents=True)
    starts.touch()
    server.write_text(f'#!/bin/sh\necho >> "{starts}"\nexec "{TOOLS}/lambdaq-ls" "$@"\n')
    server.chmod(0o755)
    return lambda: len(starts.read_text())


def require(found, what, remedy):
    """CI has installed everything, so there a missing tool is a failure."""
    if not found:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up(f"{what} is missing: {remedy}")
    return found
