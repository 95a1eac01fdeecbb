"""What can go wrong while a program runs or its circuit is built."""

from collections.abc import Callable
from typing import ClassVar, Concatenate, Literal, ParamSpec, TypeAlias

from lambdaq.base.diagnostics import LambdaQError, Place, Problem, Wording, listed
from lambdaq.base.source import Location
from lambdaq.checker.errors.general import ProblemWithTypes
from lambdaq.checker.types.printing import spell_types
from lambdaq.checker.types.snapshots import Snapshot, Speller

_MAX_SUGGESTED_ENTRIES = 12

_Details = ParamSpec("_Details")
# Why an entry has no value as Python data.
Obstacle: TypeAlias = Literal["measures", "holds qubits", "is a function", "holds a function"]


class FaultError(Exception):
    """A problem raised by code that does not know where the user's call is. The machine does."""

    def __init__(
        self,
        problem: Callable[Concatenate[Location, _Details], Problem],
        *details: _Details.args,
        **named: _Details.kwargs,
    ) -> None:
        self._problem: Callable[[Location], Problem] = lambda at: problem(at, *details, **named)

    def at(self, location: Location) -> LambdaQError:
        return error(self._problem(location))


def error(problem: Problem) -> LambdaQError:
    return LambdaQError([problem.diagnostic()])


class _Stated(Problem):
    """A problem that is worded where it is found."""

    message: str
    advice: str = ""

    def wording(self) -> Wording:
        return Wording(self.message, advice=self.advice)


class Failure(_Stated):
    code = "runtime"


class BadSize(_Stated):
    code = "bad-size"


class NotUnitary(_Stated):
    code = "not-unitary"


class NoMain(Problem):
    """`values` are the file's definitions that could be run instead."""

    code = "unknown-name"
    file: str
    values: tuple[str, ...]

    def wording(self) -> Wording:
        flags = listed([f"`-e {name}`" for name in self.values[:_MAX_SUGGESTED_ENTRIES]], "or")
        instead = f"choose what to run: {flags}" if flags else "give `-e`"
        return Wording(f"`{self.file}` has no `main`", "not found", f"define it, or {instead}")


class EntryIsFunction(ProblemWithTypes):
    code = "type-mismatch"
    type: Snapshot

    def wording(self, spell: Speller = spell_types) -> Wording:
        message = f"this is a function, of type `{spell([self.type])[0]}`"
        return Wording(message, advice="give it arguments, as in `-e 'f |0>'`")

    def has_native_advice(self) -> bool:
        return True


class EntryTakesMoreThanQubits(ProblemWithTypes):
    code = "type-mismatch"
    type: Snapshot

    def wording(self, spell: Speller = spell_types) -> Wording:
        message = f"this takes more than qubits: its type is `{spell([self.type])[0]}`"
        return Wording(message, advice="give it the other arguments")


class NoPlainValue(ProblemWithTypes):
    code = "type-mismatch"
    type: Snapshot
    obstacle: Obstacle
    _ADVICE: ClassVar[dict[Obstacle, str]] = {
        "measures": "`run` and `probabilities` give its outcomes",
        "holds qubits": "`state` gives their amplitudes, and `expectation` a number",
        "is a function": "give it all its arguments, with `args=[…]`",
    }

    def wording(self, spell: Speller = spell_types) -> Wording:
        message = f"this {self.obstacle}, so it has no value as Python data"
        label = f"has type `{spell([self.type])[0]}`"
        return Wording(message, label, self._ADVICE.get(self.obstacle, ""))


class MissingWidth(Problem):
    code = "bad-size"

    def wording(self) -> Wording:
        message = "this function takes a register of any size"
        return Wording(message, advice="say how many qubits, with `--qubits`")


class NeedlessWidth(ProblemWithTypes):
    code = "bad-size"
    type: Snapshot

    def wording(self, spell: Speller = spell_types) -> Wording:
        message = f"this takes no register: its type is `{spell([self.type])[0]}`"
        return Wording(message, advice="leave out `--qubits`")


class TooManyPaths(_Stated):
    code = "limit"


class ReachedHole(Problem):
    code = "hole"
    text: str

    def wording(self) -> Wording:
        return Wording(f"the run reached the hole `{self.text}`", advice="fill it in first")


class DirtyAncilla(Problem):
    code = "not-unitary"
    probability: float
    # False where it was found from a matrix, and may not show in this program's runs.
    seen_in_a_run: bool = True

    def wording(self) -> Wording:
        when = "" if self.seen_in_a_run else "for some input, "
        return Wording(
            f"{when}the ancilla comes back as `|1>` with probability {self.probability:.3g}",
            "must give it back as `|0>`",
            "undo what was computed into it: `within compute use` does that",
        )


class NotOrthogonal(Problem):
    code = "not-orthogonal"
    noun: str
    overlap: float
    first: Place
    second: Place

    def wording(self) -> Wording:
        keep = ". To keep a control qubit, give it back: `(|1>, …)` and `(|0>, …)`"
        return Wording(
            f"these {self.noun} are not orthogonal: their overlap is {self.overlap:.3g}, not 0",
            advice="every result of one must be distinguishable from every result of the other"
            + (keep if self.noun == "branches" else ""),
            related=[(self.first, "this one"), (self.second, "overlaps this one")],
        )


class Unsettled(Problem):
    """Alternatives that are too wide for their orthogonality to be checked."""

    code = "limit"
    qubits: int
    most: int

    def wording(self) -> Wording:
        return Wording(
            f"orthogonality cannot be settled on {self.qubits} qubits: the most is {self.most}",
            advice="give the results a qubit that tells them apart: "
            "`|1>` in one and `|0>` in the other",
        )


class NotCompiled(Problem):
    code = "limit"
    reason: str
    inputs: int
    most: int
    oracle: Place

    def wording(self) -> Wording:
        return Wording(
            f"this cannot be compiled to logic: {self.reason}",
            advice=f"such a function is tabulated on up to {self.most} qubits, but here it has "
            f"{self.inputs:,}. Keep to bits, `data` and `Int` arithmetic, and let each recursion "
            "end on a list or a known number",
            related=[(self.oracle, "it is part of this oracle")],
        )


class NotNormalized(Problem):
    code = "not-normalized"
    total: float
    is_list: bool = False

    def wording(self) -> Wording:
        norm = f"sqrt {self.total:.12g}"
        advice = f"divide the whole by `{norm}`"
        if self.is_list:
            advice = f"divide each amplitude: `prepare (map (\\a -> a / {norm}) …)`"
        return Wording(
            f"the squared magnitudes of the coefficients add up to {self.total:.7g}, not 1",
            f"its norm is {self.total**0.5:.7g}",
            advice if self.total else "",
        )


class NotACircuit(Problem):
    code = "not-a-circuit"
    reason: str
    cause: Place | None = None

    def wording(self) -> Wording:
        return Wording(
            f"this cannot be written as a circuit: {self.reason}",
            "depends on a measurement",
            "a circuit is a fixed list of gates, with branches on measured bits. OpenQASM 3 also "
            "has loops, for a function that calls itself last with the same classical arguments. "
            "`lambdaq run` can still simulate it",
            [(self.cause, "the failure is here")] if self.cause else [],
        )
