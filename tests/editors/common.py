"""What the tests of both editors share."""

import os
import sys
from pathlib import Path

import pytest

# The longest wait for any one condition. It is reached only by a test that fails.
PATIENCE_SECONDS = 120
# The folder with this environment's `lambdaq-ls` and `nvim`.
TOOLS = Path(sys.executable).parent
PATH_WITH_TOOLS = os.pathsep.join([str(TOOLS), os.environ.get("PATH", "")])

# Before the second use of `ψ` on its line stand characters of two, three and four bytes in UTF-8.
# The last is also two units in UTF-16. With `|0>` for that use, `main` measures a Bell pair.
CLONES = """\
-- Entangles its qubit with a new one.
pair ψ = {- é ⟩ 𝜓 -} CNOT (H ψ, ψ)

main = pair |0>
"""

SOUND = """\
bell = CNOT (H |0>, |0>)

turned = S (H |0>)

flip : Qubit -> Qubit
flip q = Y q

spin : Int -> Int
spin n = spin n

main = measure (X |0>)
"""


def require(found, what, remedy):
    """CI has installed everything, so there a missing tool is a failure."""
    if not found:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up(f"{what} is missing: {remedy}")
    return found
