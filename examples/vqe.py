"""Finds the ground energy of H2: SciPy chooses the angles, and `vqe.lq` gives their energy."""

from pathlib import Path

from scipy.optimize import minimize

import lambdaq

program = lambdaq.load(Path(__file__).with_suffix(".lq"))
found = minimize(lambda angles: program.evaluate("energy", args=[angles]), x0=[0.5, 0.5, 0.5])

print(f"{found.fun:.6f} hartrees, after {found.nfev} energies")
for outcome, probability in program.probabilities("trial", args=[found.x]).items():
    print(f"{outcome}  {probability:.4f}")
