"""The steps that a circuit is made of, each with its text, its meaning and its cost."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations, permutations, product
from typing import NamedTuple, TypeAlias

from lambdaq.ide.actions import terms
from lambdaq.ide.actions.guided_search.constants import Constant
from lambdaq.ide.actions.terms import Term, Tightness
from lambdaq.quantum.gates import GATES, PRELUDE_GATES
from lambdaq.quantum.operations import SWAP, Apply, Control, Fourier, Standard, X

# A move of this cost is cheaper still where it is the first to use a qubit or a bit.
BASIC = 3
_COMMON, _LESS_COMMON, _ROTATION, _ODD_ROTATION = 4, 5, 7, 9
_GATE_COSTS = {"H": BASIC, "X": BASIC, "Z": BASIC, "CNOT": BASIC}
_GATE_COSTS |= dict.fromkeys(("Y", "S", "CZ", "SWAP", "TOFFOLI"), _COMMON)
_CORRECTIONS = {"X": BASIC, "Z": BASIC, "Y": _COMMON, "H": _COMMON, "S": _LESS_COMMON}


class Situation(NamedTuple):
    """What a circuit is given besides its qubits, and how many of those there are."""

    bits: Sequence[int]
    angles: Sequence[float]
    width: int


_Meaning: TypeAlias = Callable[[Situation], Sequence[Apply]]


class Move(NamedTuple):
    """A function, on the qubits at `places` or else on the whole register."""

    function: Term
    places: tuple[int, ...]
    steps: _Meaning
    cost: int
    # It has a bit for each qubit that it changes, and above those for each bit that it reads.
    uses: int = 0


class Material(NamedTuple):
    """What there is to make moves from."""

    width: int
    bits: Sequence[str]
    # The variables that hold angles, and the angles to try besides.
    angles: Sequence[str]
    constants: Sequence[Constant]
    shows_phase: bool


def moves_on_places(material: Material) -> Iterator[Move]:
    yield from _gates(material)
    yield from _corrections(material)
    for name, pair in product(("H", "Y", "S", "T"), permutations(range(material.width), 2)):
        steps = _fixed(Apply(Standard(name), pair[1:], (Control(pair[0]),)))
        yield Move(terms.call("control", [Term(name)]), pair, steps, _ROTATION)
    for angle in material.constants if material.shows_phase else ():
        steps = _fixed(Apply(Standard("Phase", (angle.value,)), ()))
        cost = _LESS_COMMON if angle.is_common else _ODD_ROTATION
        yield Move(terms.call("phase", [angle.term]), (0,), steps, cost)


def moves_on_a_register(length: Term | None) -> Iterator[Move]:
    """Those that suit any width. `length` is an expression for it, if there is one."""

    def whole(text: str, steps: Callable[[range], Sequence[Apply]], cost: int) -> Move:
        tightness = Tightness.CALL if " " in text else Tightness.ATOM
        return Move(Term(text, tightness), (), lambda given: steps(range(given.width)), cost)

    def on_each(name: str, places: range) -> list[Apply]:
        return [Apply(Standard(name), (place,)) for place in places]

    def reversal(places: range) -> list[Apply]:
        return [Apply(SWAP, (k, places[-1 - k])) for k in places[: len(places) // 2]]

    for name in ("H", "X", "Z", "Y", "S", "T"):
        yield whole(f"map {name}", partial(on_each, name), _GATE_COSTS.get(name, _COMMON + 1) - 2)
    yield whole("qft", lambda places: [Apply(Fourier(), tuple(places))], _COMMON)
    yield whole("adjoint qft", lambda places: [Apply(Fourier(-1), tuple(places))], _COMMON)
    yield whole("reverse", reversal, _COMMON)
    if length:
        fan_out = f"for (range 1 {length.at_least(Tightness.ATOM)}) (\\k -> at2 0 k CNOT)"
        yield whole(fan_out, lambda all_: [Apply(X, (k,), (Control(0),)) for k in all_[1:]], 2)


def _gates(material: Material) -> Iterator[Move]:
    for named in PRELUDE_GATES:
        gate = GATES[named.base]
        if named.name == "I" or gate.angles > 1:
            continue
        for controls in combinations(range(material.width), named.controls):
            others = [place for place in range(material.width) if place not in controls]
            for targets in combinations(others, gate.targets):
                plain = Apply(Standard(gate.name), targets, tuple(map(Control, controls)))
                places = (*controls, *targets)
                if gate.angles:
                    yield from _rotations(material, named.name, places, plain)
                else:
                    cost = _GATE_COSTS.get(named.name, _LESS_COMMON)
                    yield Move(Term(named.name), places, _fixed(plain), cost, 1 << targets[0])


def _rotations(
    material: Material, name: str, places: tuple[int, ...], plain: Apply
) -> Iterator[Move]:
    assert isinstance(plain.operator, Standard)
    base = plain.operator.name

    def turned(angle: float) -> Apply:
        return Apply(Standard(base, (angle,)), plain.targets, plain.controls)

    def by_variable(index: int, factor: float, given: Situation) -> list[Apply]:
        return [turned(factor * given.angles[index])]

    for index, variable in enumerate(material.angles):
        for form, factor in {"{}": 1, "-{}": -1, "2 * {}": 2, "{} / 2": 0.5}.items():
            angle = Term(
                form.format(variable), Tightness.ATOM if factor == 1 else Tightness.OPERATION
            )
            cost = BASIC if factor == 1 else _LESS_COMMON
            yield Move(terms.call(name, [angle]), places, partial(by_variable, index, factor), cost)
    for term, value, is_common in material.constants:
        cost = (_ROTATION if is_common else _ODD_ROTATION) + len(places) - 1
        yield Move(terms.call(name, [term]), places, _fixed(turned(value)), cost)


def _corrections(material: Material) -> Iterator[Move]:
    """Gates that are applied where some bits have certain values."""
    count = len(material.bits)
    conditions = [{k: value} for value in (1, 0) for k in range(count)]
    for (j, k), (first, second) in product(
        combinations(range(count), 2), product((1, 0), repeat=2)
    ):
        conditions.append({j: first, k: second})

    def steps(wanted: dict[int, int], gate: Apply, given: Situation) -> list[Apply]:
        return [gate] if all(given.bits[k] == value for k, value in wanted.items()) else []

    for wanted in conditions:
        names = [Term(material.bits[k]) for k in wanted]
        parts = [
            n if v else terms.call("not", [n]) for n, v in zip(names, wanted.values(), strict=True)
        ]
        condition = terms.call("&&", parts) if parts[1:] else parts[0]
        uses = sum(1 << material.width + k for k in wanted)
        for (name, cost), place in product(_CORRECTIONS.items(), range(material.width)):
            function = terms.call("when", [condition, Term(name)])
            meaning = partial(steps, wanted, Apply(Standard(name), (place,)))
            yield Move(
                function, (place,), meaning, cost + (condition.tightness < Tightness.ATOM), uses
            )


def _fixed(step: Apply) -> _Meaning:
    return lambda _: (step,)
