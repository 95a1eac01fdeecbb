"""Plots the logical error rate of `surface_code.lq` against the noise, for two distances.

pip install pymatching matplotlib
python examples/surface_code.py [PICTURE]
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from pymatching import Matching

import lambdaq

DISTANCES = [3, 5]
NOISES = [0.005, 0.01, 0.015, 0.02, 0.03, 0.04, 0.06]
SHOTS = 20_000

program = lambdaq.load(Path(__file__).with_suffix(".lq"))


def decoder(distance: int, noise: float) -> Matching:
    """Finds the likeliest flips that explain the changes, and tells if they flip the kept qubit."""

    def matrix(entry: str) -> np.ndarray:
        faces = program.evaluate(entry, args=[distance])
        return np.array([np.isin(range(distance**2), face) for face in faces], np.uint8)

    weight = np.log((1 - noise) / noise)
    return Matching.from_check_matrix(
        matrix("zFaces"),
        faults_matrix=matrix(r"\d -> [logical d]"),
        repetitions=distance + 1,
        weights=weight,
        timelike_weights=weight,
        # At an edge, two qubits may change the same face.
        merge_strategy="independent",
    )


def logical_error_rate(distance: int, noise: float, shots: int = SHOTS) -> float:
    counts = program.run("memory", args=[distance, noise], shots=shots, seed=1).counts
    # An outcome is a string of bits: the changes, and last the kept qubit.
    bits = np.array([list(map(int, outcome)) for outcome in counts], np.uint8)
    wrong = decoder(distance, noise).decode_batch(bits[:, :-1])[:, 0] != bits[:, -1]
    return float(np.average(wrong, weights=list(counts.values())))


def plot(picture: str, noises: list[float] = NOISES, shots: int = SHOTS) -> None:
    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="noise")
    for distance, marker in zip(DISTANCES, "os", strict=True):
        rates = np.array([logical_error_rate(distance, noise, shots) for noise in noises])
        print(f"distance {distance}:", *[f"{rate:.4f}" for rate in rates])
        errors = np.sqrt(rates * (1 - rates) / shots)
        axes.errorbar(noises, rates, errors, marker=marker, label=f"distance {distance}")
    axes.set_ylabel("logical error rate")
    axes.set_xticks(noises, [f"{100 * noise:g}%" for noise in noises])
    axes.set_xticks([], minor=True)
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(picture)
    print(f"saved {picture}")


if __name__ == "__main__":
    plot(sys.argv[1] if len(sys.argv) > 1 else "surface_code.png")
