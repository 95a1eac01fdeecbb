"""The errors that keep qubits from being copied, dropped or secretly measured."""

from enum import Enum, auto

from lambdaq.base.diagnostics import Place, Problem, Wording
from lambdaq.base.source import Span
from lambdaq.checker.types.lattice import HOLDS_QUBIT
from lambdaq.checker.types.provenance import Restriction, Subject
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import QUBIT, Fun, Type, holdings, resolved

_DISCARD = "dropping a qubit would be a hidden measurement. Return it, `measure` it or `discard` it"

_INSTEAD = {
    **dict.fromkeys(("==", "!="), "qubits cannot be compared: `measure` them, and compare bits"),
    **dict.fromkeys(("fst", "snd"), "take the pair apart with `let (a, b) = …`, and use both"),
    **dict.fromkeys(("show", "print"), "`measure` it first, or look at it with `lambdaq state`"),
    "length": "`count` gives the length and the register back: `let (n, qs) = count qs`",
    "nth": "`at k f` applies a function to one qubit, and keeps the others",
    **dict.fromkeys(("take", "drop"), "`splitAt` gives both parts, so that no qubit is lost"),
    "replicate": "prepare each one afresh, as in `map H (qubits n)`",
}


class Kind(Enum):
    """Why a value is linear."""

    QUBIT = auto()
    CONTAINER = auto()
    ONE_SHOT = auto()
    ANY_TYPE = auto()


def kind_of(type_: Type) -> Kind:
    type_ = resolved(type_)
    if type_ is QUBIT:
        return Kind.QUBIT
    if isinstance(type_, Fun):
        return Kind.ONE_SHOT
    qubit, flags = holdings(type_)
    certain = qubit or any(flag.value & HOLDS_QUBIT for flag in flags)
    return Kind.CONTAINER if certain else Kind.ANY_TYPE


def _may_be_qubit(name: str) -> str:
    return (
        f"the signature lets {name} be a qubit. If it is never meant to be one, "
        "put a constraint such as `Classical a =>` before the type"
    )


class UsedTwice(Problem):
    code = "used-twice"
    name: str
    kind: Kind
    first: Span
    consumer: str | None
    heir: str | None

    def wording(self) -> Wording:
        name = f"`{self.name}`"
        after = f"again after `{self.consumer}` consumed it" if self.consumer else "twice"
        advice = {
            Kind.QUBIT: "a qubit cannot be copied",
            Kind.CONTAINER: f"{name} holds qubits, which cannot be copied",
            Kind.ONE_SHOT: f"{name} is a one-shot function: a second call would copy its qubits",
            Kind.ANY_TYPE: _may_be_qubit(name),
        }[self.kind]
        if self.heir and self.heir != self.name:
            advice += f". Its state now lives in `{self.heir}`"
        elif self.consumer in ("measure", "measureAll", "measureInt"):
            advice += ". Measuring used it up, and `new` makes a fresh qubit from the result"
        return Wording(
            f"{name} is used {after}", "used again here", advice, [(self.first, "consumed here")]
        )


class NeverUsed(Problem):
    code = "never-used"
    name: str
    kind: Kind
    hidden_at: Span | None

    def wording(self) -> Wording:
        name = f"`{self.name}`"
        what = {
            Kind.QUBIT: "a qubit",
            Kind.CONTAINER: "qubits",
            Kind.ONE_SHOT: "a one-shot function",
            Kind.ANY_TYPE: "a value that may be a qubit",
        }[self.kind]
        advice = {
            Kind.ONE_SHOT: "it may hold qubits, so call it, return it or `discard` it",
            Kind.ANY_TYPE: _may_be_qubit("this"),
        }.get(self.kind, _DISCARD)
        message = f"`_` drops {what}" if self.name == "_" else f"{name} is never used"
        related = [(self.hidden_at, f"this is a different {name}")] if self.hidden_at else []
        return Wording(message, f"{what}, dropped", advice, related)


class DroppedInBranch(Problem):
    code = "never-used"
    name: str
    use: Span
    is_quantum: bool

    def wording(self) -> Wording:
        discard = f"To drop it on purpose, write `let _ = discard {self.name} in …`"
        remedy = "A state that only one needs is prepared inside it" if self.is_quantum else discard
        return Wording(
            f"this branch drops `{self.name}`, which another branch uses",
            f"`{self.name}` is not used here",
            f"every branch must use the same qubits. {remedy}",
            [(self.use, "used here")],
        )


class UnmetDemand(Problem):
    """An argument that a function cannot take. The workspace follows `cause` into the function."""

    needed_by: Subject
    cause: Restriction | None


class Captured(UnmetDemand):
    code = "captured"
    held: str
    held_at: Span | None

    def wording(self) -> Wording:
        held = f"`{self.held}`" if self.held else "qubits"
        return Wording(
            f"this function holds {held}, but {self.needed_by} needs a reusable one",
            "can be called only once",
            f"calling it twice would copy {held}, and never calling it would be a hidden "
            "measurement. Pass the qubits in as an argument, and return them with the result",
            [(self.held_at, f"it holds {held} from here")] if self.held_at else [],
        )


class RecursionCaptures(Problem):
    code = "captured"
    name: str
    held: str
    held_at: Span

    def wording(self) -> Wording:
        return Wording(
            f"`{self.name}` calls itself, so it cannot hold `{self.held}`",
            "may run many times",
            f"each call would need its own copy. Make `{self.held}` a parameter of `{self.name}`",
            [(self.held_at, f"it holds `{self.held}` from here")],
        )


class NotClassical(UnmetDemand):
    code = "not-classical"
    needed_at: Span

    def wording(self) -> Wording:
        function = "" if self.needed_by.phrase else str(self.needed_by.name)
        return Wording(
            f"{self.needed_by} needs a classical value here, but this may hold a qubit",
            "cannot be copied or dropped",
            _INSTEAD.get(function, "use a function that keeps every qubit once"),
            [(self.needed_at, "this copies, drops or reads what it is given")]
            if self.needed_at != self.at
            else [],
        )


class ForbiddenEffect(UnmetDemand):
    """`through` is the global that has the effect. The workspace follows it to the measurement."""

    code = "not-unitary"
    must_be_classical: bool
    through: Symbol | None
    through_at: Span | None

    def wording(self) -> Wording:
        related: list[tuple[Place, str]] = []
        if self.through_at:
            does = "touches qubits" if self.must_be_classical else "measures"
            related.append(
                (self.through_at, f"`{self.through.name}` {does}" if self.through else does)
            )
        if self.must_be_classical:
            return Wording(
                f"this function touches qubits, but {self.needed_by} needs a classical one",
                "not classical",
                "it is compiled to logic before the circuit runs, so it can only compute",
                related,
            )
        return Wording(
            f"this measures, which {self.needed_by} does not allow",
            "not unitary",
            "a measurement or `discard` cannot be undone or happen in superposition. "
            "Do it afterwards, or borrow scratch qubits with `withAncilla`"
            if self.through
            else "a function taken from a data field counts as measuring, "
            "unless the field is declared `Unitary`",
            related,
        )
