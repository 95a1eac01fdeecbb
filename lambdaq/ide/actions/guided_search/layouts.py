"""The ways to see a hole as a circuit: which qubits go in, which come out, and how it is written.

With `q : Qubit` to consume, a hole of type `(Qubit, Bit)` is a circuit on `q` and a fresh qubit,
of which the second is then measured.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations, islice
from typing import NamedTuple

from lambdaq.checker.types.terms import BIT, FLOAT, INT, LIST, QUBIT, Con
from lambdaq.ide.actions import terms
from lambdaq.ide.actions.guided_search.circuits import Circuit
from lambdaq.ide.actions.naming import Namer
from lambdaq.ide.actions.term_search.goal import Goal
from lambdaq.ide.actions.term_search.patterns import Pattern, PatternMaker
from lambdaq.ide.actions.term_search.pieces import Piece, formers_in, is_base, items_of
from lambdaq.ide.actions.terms import Term, Tightness
from lambdaq.ide.type_patterns import Formed, Shape, uncurried

MAX_WIDTH = 5
_MAX_BITS = 4
_MAX_ANGLES = 2
_MAX_LAYOUTS = 8
_ALL_THE_WAY = 64


class _Frame(NamedTuple):
    """The lambda and the `let`s that give a name to each qubit and bit."""

    parameters: Sequence[Pattern]
    openings: Sequence[tuple[Pattern, Piece]]

    def around(self, body: Term, *, but_last: bool = False) -> Term:
        words = set(re.findall(r"[\w']+", body.text))
        for pattern, value in reversed(self.openings):
            # A gate on the whole tuple needs no names for its parts.
            whole = re.escape(pattern.text)
            if gate := re.match(rf"let {whole} = \w+ (?={whole})", body.text):
                rest = body.text[gate.end() + len(pattern.text) :]
                body = body._replace(text=gate[0] + value.text + rest)
            elif any(variable.text in words for variable in pattern.variables):
                body = terms.let(f"{pattern.text} = {value.text}", body)
        texts = [pattern.text for pattern in self.parameters[: -1 if but_last else None]]
        return terms.function(texts, body) if texts else body

    def chain(self, source: Term, functions: Sequence[Term]) -> Term:
        """The functions, applied in turn. A lambda's last parameter is left out if it can be."""
        if functions and self.parameters and self.parameters[-1].text == source.text:
            composed = reduce(lambda rest, f: terms.call(">>", [f, rest]), reversed(functions))
            return self.around(composed, but_last=True)
        return self.around(terms.piped(source, functions))


@dataclass(frozen=True)
class Layout:
    """What all layouts have: the classical variables that a circuit may depend on."""

    frame: _Frame
    bits: Sequence[str]
    angles: Sequence[str]

    def written(self, circuit: Circuit) -> Term:
        raise NotImplementedError

    def calling(self, function: str) -> Term:
        """With a call in the circuit's place, on the bits, the angles and a register."""
        raise NotImplementedError

    def _given(self, function: str) -> Term:
        lists = [terms.listed(list(map(Term, names))) for names in (self.bits, self.angles)]
        return terms.call(function, lists)


@dataclass(frozen=True)
class OnRegister(Layout):
    """A circuit on a list. If that is fresh, `length` is how long it is made."""

    source: Term
    length: Term | None
    # The measurement that comes last, if any.
    ending: Sequence[Term]

    def written(self, circuit: Circuit) -> Term:
        functions = []
        for function, places, *_ in circuit:
            at = f"at{len(places)}" if places[1:] else "at"
            indices = [Term(str(place)) for place in places]
            functions.append(terms.call(at, [*indices, function]) if places else function)
        return self.frame.chain(self.source, [*functions, *self.ending])

    def calling(self, function: str) -> Term:
        return self.frame.chain(self.source, [self._given(function), *self.ending])


@dataclass(frozen=True)
class OnQubits(Layout):
    """A circuit on qubits with names. Those past the `inputs` are fresh."""

    names: Sequence[str]
    inputs: int
    # The places of the qubits that make up the result, whose lists each have `length` items.
    kept: Sequence[int]
    result: Shape
    length: int

    def written(self, circuit: Circuit) -> Term:
        sources, pending = self._sources(), [list[Term]() for _ in self.names]
        bindings: list[tuple[Term, Term]] = []
        for function, places, *_ in circuit:
            if not places[1:]:
                pending[places[0]].append(function)
                continue
            operands = [terms.piped(sources[place], pending[place]) for place in places]
            for place in places:
                sources[place], pending[place] = Term(self.names[place]), []
            pattern = terms.tupled([sources[place] for place in places])
            bindings.append((pattern, terms.piped(terms.tupled(operands), [function])))
        if len(self.names) == 1 and is_base(self.result, QUBIT):
            return self.frame.chain(sources[0], pending[0])
        body = self._result(list(map(terms.piped, sources, pending)))
        if bindings and bindings[-1][0] == body:
            body = bindings.pop()[1]
        for pattern, value in reversed(bindings):
            body = terms.let(f"{pattern.text} = {value.text}", body)
        return self.frame.around(body)

    def calling(self, function: str) -> Term:
        qubits = list(map(Term, self.names))
        value = terms.piped(terms.listed(self._sources()), [self._given(function)])
        body = terms.let(f"{terms.listed(qubits).text} = {value.text}", self._result(qubits))
        return self.frame.around(body)

    def _sources(self) -> list[Term]:
        return [Term(name if k < self.inputs else "|0>") for k, name in enumerate(self.names)]

    def _result(self, qubits: Sequence[Term]) -> Term:
        kept = (qubits[place] for place in self.kept)

        def built(shape: Shape) -> Term:
            if items_of(shape):
                return terms.tupled([built(item) for item in items_of(shape)])
            if element := _element_of(shape):
                return terms.listed([built(element) for _ in range(self.length)])
            return terms.call("measure", [next(kept)]) if is_base(shape, BIT) else next(kept)

        body = built(self.result)
        for qubit in (qubit for place, qubit in enumerate(qubits) if place not in self.kept):
            body = terms.let(terms.discarding(qubit.at_least(Tightness.ATOM)), body)
        return body


def layouts_of(goal: Goal) -> list[Layout]:
    """There are none if the hole takes or gives what a circuit cannot."""
    shapes, (*_, result) = uncurried(goal.shape, {})
    maker = PatternMaker(goal.scope, goal.taken, 1)
    outer = [
        p for p in goal.scope if p in goal.owed or not (p.linear or p.tightness < Tightness.ATOM)
    ]
    openings = [(maker.pattern(p.shape, _ALL_THE_WAY), p) for p in outer if items_of(p.shape)]
    frame = _Frame([maker.pattern(shape, _ALL_THE_WAY) for shape in shapes], openings)
    patterns = [*(pattern for pattern, _ in openings), *frame.parameters]
    variables = [piece for piece in outer if not items_of(piece.shape)]
    variables += [variable for pattern in patterns for variable in pattern.variables]
    linear = [piece for piece in variables if piece.linear]

    def named(base: Con) -> list[str]:
        return [piece.text for piece in variables if is_base(piece.shape, base)]

    # Bits that are worked out from bits alone need no qubits.
    is_quantum = linear or QUBIT.constructor in formers_in(result)
    common = frame, named(BIT)[-_MAX_BITS:] if is_quantum else [], named(FLOAT)[-_MAX_ANGLES:]
    found: list[Layout] = [
        OnRegister(*common, *register) for register in _registers(linear, named(INT), result)
    ]
    if not found and len(qubits := named(QUBIT)) == len(linear):
        namer = Namer([piece.text for piece in variables], goal.taken)
        fresh = [namer.like(*"abcde") for _ in range(MAX_WIDTH)]
        for width, kept, length in islice(_arrangements(len(qubits), result), _MAX_LAYOUTS):
            names = [*qubits, *fresh][:width]
            found.append(OnQubits(*common, names, len(qubits), kept, result, length))
    return found


def _registers(
    linear: Sequence[Piece], numbers: Sequence[str], result: Shape
) -> Iterator[tuple[Term, Term | None, Sequence[Term]]]:
    element = _element_of(result)
    if element and (is_base(element, QUBIT) or is_base(element, BIT)):
        ending = [Term("measureAll")] if is_base(element, BIT) else []
    elif is_base(result, INT) and linear:
        ending = [Term("measureInt")]
    else:
        return
    if not linear:
        for length in map(Term, [*numbers[-2:], *map(str, range(1, MAX_WIDTH + 1))]):
            yield terms.call("qubits", [length]), length, ending
    elif not linear[1:] and (given := _element_of(linear[0].shape)) and is_base(given, QUBIT):
        yield Term(linear[0].text), None, ending


def _arrangements(inputs: int, result: Shape) -> Iterator[tuple[int, Sequence[int], int]]:
    """Each width, with the places that are kept and the length of the result's lists."""
    for length in range(1, MAX_WIDTH + 1) if LIST in formers_in(result) else [0]:
        outputs = _count(result, length)
        if outputs and (width := max(inputs, outputs)) <= MAX_WIDTH:
            yield from ((width, kept, length) for kept in combinations(range(width), outputs))


def _count(shape: Shape, length: int) -> int:
    """Of the qubits and bits in a value, or 0 if it has anything else."""
    if element := _element_of(shape):
        return length * _count(element, length)
    if counts := [_count(item, length) for item in items_of(shape)]:
        return sum(counts) if all(counts) else 0
    return int(is_base(shape, QUBIT) or is_base(shape, BIT))


def _element_of(shape: Shape) -> Shape | None:
    return shape.arguments[0] if isinstance(shape, Formed) and shape.former is LIST else None
