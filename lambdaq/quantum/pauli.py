"""Products of Pauli operators, as gates.

Each X or Y is first turned to the Z axis, and a product of Zs is then a parity (Nielsen and Chuang,
section 4.7.3). So exp(-i t X⊗Z) on wires 0 and 1 is H 0, CNOT 0 1, Rz(2t) 1, CNOT 0 1, H 0.

Each such turn doubles the terms of a sparse state. So a product with many Xs and Ys is applied
under the control of one qubit instead, and only that one is turned.
"""

from collections.abc import Mapping
from itertools import pairwise
from typing import TypeAlias

from lambdaq.quantum.operations import Apply, Control, Standard, Step, X, global_phase, undone

# "X", "Y" or "Z" for each wire that the product acts on.
PauliProduct: TypeAlias = Mapping[int, str]

_TO_THE_Z_AXIS = {"X": ("H",), "Y": ("Sdg", "H"), "Z": ()}
_MAX_TURNED_WIRES = 8


def evolution(time: float, product: PauliProduct) -> list[Step]:
    """exp(-i time P), phase included."""
    if not (wires := list(product)):
        return [*global_phase(-time)]
    if len(turned := _off_the_z_axis(product)) > _MAX_TURNED_WIRES:
        others = _controlled_by(pivot := turned[0], product)
        rotation = Standard(f"R{product[pivot].lower()}", (2 * time,))
        return [*others, Apply(rotation, (pivot,)), *undone(others)]
    parity = [*_to_the_z_axis(product), *[_cnot(a, b) for a, b in pairwise(wires)]]
    return [*parity, Apply(Standard("Rz", (2 * time,)), (wires[-1],)), *undone(parity)]


def parity_onto(target: int, product: PauliProduct) -> list[Step]:
    """Flips the target where the product has the eigenvalue -1."""
    if len(_off_the_z_axis(product)) > _MAX_TURNED_WIRES:
        hadamard = Apply(Standard("H"), (target,))
        return [hadamard, *_controlled_by(target, product), hadamard]
    turns = _to_the_z_axis(product)
    return [*turns, *[_cnot(wire, target) for wire in product], *undone(turns)]


def _off_the_z_axis(product: PauliProduct) -> list[int]:
    return [wire for wire, letter in product.items() if letter != "Z"]


def _controlled_by(control: int, product: PauliProduct) -> list[Apply]:
    """Its letters on every other wire."""
    return [
        Apply(Standard(letter), (wire,), (Control(control),))
        for wire, letter in product.items()
        if wire != control
    ]


def _to_the_z_axis(product: PauliProduct) -> list[Apply]:
    return [
        Apply(Standard(name), (wire,))
        for wire, letter in product.items()
        for name in _TO_THE_Z_AXIS[letter]
    ]


def _cnot(control: int, target: int) -> Apply:
    return Apply(X, (target,), (Control(control),))
