"""Judges a call by its arguments: some calls are unlikely, and some say what a simpler one does."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from lambdaq.ide.actions import terms
from lambdaq.ide.actions.term_search import costs
from lambdaq.ide.actions.term_search.pieces import Candidate, Piece, is_out_of_order
from lambdaq.ide.actions.term_search.rules import TUPLE
from lambdaq.ide.actions.terms import Term
from lambdaq.quantum.gates import PRELUDE_GATES

_GATES = frozenset(gate.name for gate in PRELUDE_GATES)
_CONTROLLED = frozenset(gate.name for gate in PRELUDE_GATES if gate.controls) | {"control"}
_COMMUTATIVE = ("+", "*", "&&", "||", "==", "xor", "min", "max", "gcd")
_INVOLUTIONS = (
    "H",
    "X",
    "Y",
    "Z",
    "CNOT",
    "CZ",
    "SWAP",
    "TOFFOLI",
    "adjoint",
    "reverse",
    "not",
    "map H",
)
_PREPARATIONS = ("new", "qubits", "encode")
# To list some variables only to give them to one of these is a roundabout way to use them.
_SUMMARIES = ("toInt", "parity", "ones", "sum", "product", "length", "measureAll", "measureInt")
# The prelude's functions that are often given a constant, by the places where it may stand.
_TAKE_CONSTANTS = {
    **dict.fromkeys(("at", "range", "nth", "splitAt"), (0,)),
    **dict.fromkeys(("+", "-", "==", "<", "foldl", "foldr", "replicate"), (1,)),
    "at2": (0, 1),
}


class Marks(NamedTuple):
    """The marks of a scope's linear variables, and of the functions that are being defined."""

    linear: int
    recursive: int


def called(
    piece: Piece, arguments: Sequence[Candidate], marks: Marks
) -> tuple[Candidate, int] | None:
    """The call, with what it costs beyond its parts. None if it is not worth having."""
    gates = frozenset([piece.text]) & _GATES if piece.is_from_prelude else frozenset()
    if not arguments and piece is not TUPLE:
        return None if piece.recursion is not None else (_alone(piece, gates), 0)
    if piece.is_from_prelude and _is_needless(piece.text, arguments):
        return None
    if piece.recursion is not None and not _descends(piece.recursion, arguments):
        return None
    used, surcharge = piece.mark, _for_the_form(piece, arguments, marks)
    for argument in arguments:
        own = 0 if piece.recursion is not None and _is_passed_on(argument) else argument.used
        is_repeat = own & (used & ~marks.recursive | piece.mark)
        if is_repeat or (gates & argument.gates and not piece.is_constructor):
            surcharge += costs.REPEAT
        used, gates = used | own, gates | argument.gates
    parts, is_tuple = [argument.term for argument in arguments], piece is TUPLE
    whole = Candidate(
        terms.tupled(parts) if is_tuple else terms.call(piece.text, parts),
        used,
        piece,
        gates,
        _disorder(piece, arguments),
        is_bare=is_tuple and all(argument.is_bare for argument in arguments),
        threaded=0 if is_tuple else _threaded(piece, arguments),
        is_made_up=piece.is_constructor and all(argument.is_made_up for argument in arguments),
    )
    return whole, surcharge


def _descends(parameters: Sequence[str], arguments: Sequence[Candidate]) -> bool:
    """Whether a recursive call is given a part of a parameter, in that parameter's place."""
    return any(
        head and head.is_part and (head.part_of == own or head.part_of not in parameters)
        for head, own in zip((a.head for a in arguments), parameters, strict=False)
    )


def _alone(piece: Piece, gates: frozenset[str]) -> Candidate:
    is_constant = piece.is_literal and piece.is_from_prelude and not piece.text.startswith("|")
    return Candidate(
        Term(piece.text, piece.tightness),
        piece.mark,
        piece,
        gates,
        is_bare=bool(piece.mark),
        threaded=piece.mark,
        is_made_up=is_constant or piece.text == "[]",
        samples=piece.samples,
    )


def _disorder(piece: Piece, arguments: Sequence[Candidate]) -> int:
    within = sum(argument.disorder for argument in arguments)
    if piece.recursion is not None:
        return within
    # The head of a list is dealt with before its tail.
    if piece.mark and (inner := arguments[-1].head) and inner.recursion is not None:
        return within + 1
    uses = [argument.used for argument in arguments if argument.used]
    return within + sum(is_out_of_order(*pair) for pair in pairwise(uses))


def _threaded(piece: Piece, arguments: Sequence[Candidate]) -> int:
    *others, last = arguments
    is_shared = any(other.used & last.threaded for other in others) or piece.mark & last.threaded
    return 0 if is_shared or terms.is_operator(piece.text) else last.threaded


# Calls that are unlikely


def _for_the_form(piece: Piece, arguments: Sequence[Candidate], marks: Marks) -> int:
    name = piece.text if piece.is_from_prelude else ""
    # A gate that nothing asks for is a guess, and more so inside or around other work.
    is_in_x_basis = name == "measure" and arguments[0].gates == {"H"}
    surcharge = 0 if is_in_x_basis else sum(map(_is_a_guess, arguments))
    if name == "not" and arguments[0].used & marks.linear:
        return surcharge + 1
    if piece.recursion is not None:
        return surcharge + _for_the_recursion(piece.recursion, arguments)
    if piece is TUPLE:
        return surcharge + _for_the_tuple(arguments, marks)
    if not name:
        is_made_up = not piece.is_constructor and any(a.is_made_up for a in arguments)
        return surcharge + costs.REPEAT * is_made_up
    first = arguments[0]
    if name in _GATES and not arguments[1:] and first.used & marks.linear and not first.is_bare:
        return surcharge + 1
    if first.term.text.startswith("[") and name in _SUMMARIES:
        return surcharge + costs.REPEAT
    if name in _PREPARATIONS and any(argument.used & marks.linear for argument in arguments):
        return surcharge + costs.IDLE
    if name == "adjoint" and first.head and first.head.is_from_prelude and first.used:
        return surcharge + costs.REPEAT * (first.head.text not in _GATES)
    if name == ">>":
        # Corrections come in chains. Other functions are less often composed.
        return surcharge + any(not a.head or a.head.text != "when" for a in arguments)
    if name == "when" and arguments[1:]:
        is_on_fresh = arguments[2:] and not arguments[2].used & marks.linear
        return (
            surcharge + _for_the_condition(first, arguments[1]) + costs.REPEAT * bool(is_on_fresh)
        )
    return surcharge


def _is_a_guess(term: Candidate) -> bool:
    """Whether it only changes a variable, in a way that no type asks for: `H q`, `adjoint u`."""
    head = term.head
    if not (head and head.is_from_prelude and term.threaded):
        return False
    return head.text in ("adjoint", "not", "map H", "qft", "adjoint qft", "reverse") or (
        head.text in _GATES and term.used == term.threaded
    )


def _for_the_recursion(parameters: Sequence[str], arguments: Sequence[Candidate]) -> int:
    """A parameter is most often passed on in its own place."""
    return costs.REPEAT * sum(
        not argument.used or (argument.term.text in parameters and argument.term.text != own)
        for argument, own in zip(arguments, parameters, strict=False)
    )


def _for_the_tuple(items: Sequence[Candidate], marks: Marks) -> int:
    if any(item.is_made_up for item in items) or (items and not any(item.used for item in items)):
        return costs.REPEAT
    # To act on one qubit of several, and on that alone, is seldom the point.
    are_qubits = all(item.used & marks.linear for item in items)
    is_lopsided = are_qubits and len({item.is_bare for item in items}) > 1
    is_lopsided |= are_qubits and len({item.is_bare or _is_a_guess(item) for item in items}) > 1
    return costs.LESS_USUAL * is_lopsided


def _for_the_condition(bit: Candidate, gate: Candidate) -> int:
    """Under `when`, a bit named after a gate goes with it, and any other with `X` or else `Z`."""
    named = costs.suggested_by([bit.term.text]) & _GATES if bit.is_bare else None
    is_apt = gate.used or gate.gates <= (named or {"X", "Z"})
    is_worked_out = not bit.is_bare and bit.used.bit_count() > 1
    return costs.REPEAT * (not is_apt) + (costs.IDLE + costs.REPEAT) * is_worked_out


def _is_passed_on(argument: Candidate) -> bool:
    """To hand a variable on to a recursive call is not yet to use it."""
    head = argument.head
    return bool(head and argument.is_bare and head.mark and not (head.linear or head.is_part))


# Calls of the prelude's functions that are needless


def _is_needless(name: str, arguments: Sequence[Candidate]) -> bool:
    first, last = arguments[0], arguments[-1]
    places = _TAKE_CONSTANTS.get(name, ())
    if any(a.is_made_up and place not in places for place, a in enumerate(arguments)):
        return True
    if name not in ("at", "at2") and all(argument.is_made_up for argument in arguments):
        return True
    if arguments[1:]:
        is_same = first.term == arguments[1].term and name not in ("+", "*", ">>")
        if is_same or (name in _COMMUTATIVE and first.used > last.used > 0):
            return True
        if name in ("when", "power") and arguments[1].head and arguments[1].head.text == name:
            return True
    inner = first.head.text if first.head else ""
    if name in ("qubits", "encode") and "measure" in last.term.text:
        return True
    if name in ("++", ">>"):
        return inner in ("::", name)
    if name in ("+", "-"):
        return last.term.text == "0"
    if name in _CONTROLLED and last.term.text.startswith(("(|0>", "(|1>")):
        return True
    if f"{name} {first.term.text}" in costs.IDIOMS:
        return True
    if first.term.text != inner:
        return name in _INVOLUTIONS and inner == name
    # There is a ket or a gate for each of these.
    if "|" in inner:
        return name in _GATES or name == "share" or (name == "measure" and inner in ("|0>", "|1>"))
    return inner in (_GATES if name == "adjoint" else ("X", "Z") if name == "control" else ())
