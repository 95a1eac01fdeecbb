"""A multiplexed rotation: one whose angle depends on the values of other qubits.

An X reverses a rotation about Y or Z, so the angle is a sum with a term for each parity of those
qubits. In the order of a Gray code, one CNOT leads from each parity to the next. To rotate a by 0.5
where b is 0, and by 0.1 where it is 1:

    Ry(0.3) a; CNOT b a; Ry(0.2) a; CNOT b a
"""

from collections.abc import Iterator, Sequence

from lambdaq.quantum.operations import NEGLIGIBLE, Apply, Control, Standard, X


def multiplexed_rotation(
    name: str,
    angles: Sequence[float],
    controls: Sequence[int],
    target: int,
    negligible: float = NEGLIGIBLE,
) -> Iterator[Apply]:
    """Rotates the target by the angle whose index the controls hold."""

    def flips(mask: int) -> list[Apply]:
        chosen = [wire for place, wire in enumerate(reversed(controls)) if mask >> place & 1]
        return [Apply(X, (target,), (Control(wire),)) for wire in chosen]

    spectrum, flipped = _walsh_spectrum(angles), 0
    for step in range(len(angles)):
        mask = step ^ step >> 1
        if abs(spectrum[mask]) > negligible:
            yield from flips(mask ^ flipped)
            yield Apply(Standard(name, (spectrum[mask],)), (target,))
            flipped = mask
    yield from flips(flipped)


def _walsh_spectrum(values: Sequence[float]) -> list[float]:
    """For each mask, how much of the values goes with the parity of those bits of the index."""
    spectrum = list(values)
    for _ in range(len(values).bit_length() - 1):
        pairs = list(zip(spectrum[::2], spectrum[1::2], strict=True))
        spectrum = [(a + b) / 2 for a, b in pairs] + [(a - b) / 2 for a, b in pairs]
    return spectrum
