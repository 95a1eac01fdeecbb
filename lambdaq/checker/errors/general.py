"""The usual errors: names, types and patterns."""

import re
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from lambdaq.base.diagnostics import PastLimit, Place, Problem, Wording, counted, listed
from lambdaq.base.source import Span
from lambdaq.checker.errors.foreign_words import advice_for
from lambdaq.checker.types.printing import spell_types
from lambdaq.checker.types.snapshots import OpenNumber, Snapshot, Speller
from lambdaq.checker.types.terms import MAX_PARAMETERS, MAX_TYPE_SIZE

_ONE_OF_MANY = re.compile("<(.*?)>")


class ProblemWithTypes(Problem):
    """A problem that holds types, as snapshots, and so can be worded in any notation."""

    def wording(self, spell: Speller = spell_types) -> Wording:
        raise NotImplementedError


class UnknownName(Problem):
    code = "unknown-name"
    name: str
    noun: str
    suggestion: str | None
    advice: str = ""

    def wording(self) -> Wording:
        guess = f"did you mean `{self.suggestion}`?" if self.suggestion else ""
        advice = self._native_advice() or guess
        return Wording(f"there is no {self.noun} `{self.name}`", "not found", advice)

    def has_native_advice(self) -> bool:
        return bool(self._native_advice())

    def _native_advice(self) -> str:
        is_lambda = self.name.startswith("λ") and not self.suggestion
        for_lambda = "a function is written `\\x -> …`" if is_lambda else ""
        return self.advice or advice_for(self.name, self.noun).text or for_lambda


class BareSignature(Problem):
    code = "unknown-name"
    name: str

    def wording(self) -> Wording:
        advice = f"define it on a line that starts with `{self.name}`"
        return Wording(f"`{self.name}` has a signature but no definition", advice=advice)


class DuplicateName(Problem):
    code = "duplicate-name"
    name: str
    first: Place
    advice: str = ""

    def wording(self) -> Wording:
        related = [(self.first, "first here")]
        return Wording(f"`{self.name}` is declared twice", "again here", self.advice, related)


class AmbiguousName(Problem):
    code = "duplicate-name"
    name: str
    files: tuple[str, ...]

    def wording(self) -> Wording:
        files = listed([f"`{file}`" for file in self.files])
        advice = "list the names that you want from each: `import file (name)`"
        return Wording(f"`{self.name}` is imported from {files}", "ambiguous", advice)


class Remedy(NamedTuple):
    """Advice on a mismatch. Unless it is `native`, it holds in every notation."""

    text: str
    native: bool = True


class Mismatch(ProblemWithTypes):
    code = "type-mismatch"
    wanted: Snapshot
    found: Snapshot
    remedy: Remedy | None = None

    def wording(self, spell: Speller = spell_types) -> Wording:
        types = (self.wanted, self.found)
        wanted, found = map(_phrase, types, spell(types))
        advice = self.remedy.text if self.remedy else ""
        return Wording(f"expected {wanted}, but found {found}", found, advice)

    def has_native_advice(self) -> bool:
        return self.remedy is not None and self.remedy.native


def _phrase(type_: Snapshot, text: str) -> str:
    if not isinstance(type_, OpenNumber):
        return f"`{text}`"
    if "String" in type_.allowed:
        return "`Int`, `Float` or `String`"
    if "Complex" not in type_.allowed:
        return "`Int` or `Float`"
    return "a number" if "Int" in type_.allowed else "`Float` or `Complex`"


class UnexpectedFunction(ProblemWithTypes):
    """A function with more parameters than the type that is wanted has arrows."""

    code = "type-mismatch"
    wanted: Snapshot
    parameters: int

    def wording(self, spell: Speller = spell_types) -> Wording:
        [wanted], parameters = spell([self.wanted]), counted(self.parameters, "parameter")
        return Wording(f"expected `{wanted}`, but found a function of {parameters}")


class InfiniteType(Problem):
    code = "type-mismatch"

    def wording(self) -> Wording:
        advice = "look for a missing or extra argument, or a list where an element belongs"
        return Wording("this type would contain itself", advice=advice)


class BadType(Problem):
    """Its message may quote the program, but shows no type that the checker has worked out."""

    code = "type-mismatch"
    message: str
    advice: str = ""

    def wording(self) -> Wording:
        return Wording(self.message, advice=self.advice)

    def has_native_advice(self) -> bool:
        return True


class TooManyArguments(ProblemWithTypes):
    """`name` is empty unless the function is a name."""

    code = "type-mismatch"
    name: str
    type: Snapshot
    takes: int
    given: int
    last_is_tuple: bool

    def wording(self, spell: Speller = spell_types) -> Wording:
        function = f"`{self.name}`" if self.name else "this"
        message = f"{function} takes {counted(self.takes, 'argument')}, not {self.given}"
        if not self.takes:
            message = f"{function} is not a function, but is given an argument"
            advice = "an argument with an operator in it needs brackets, as in `Rx (-pi / 2) q`"
        elif self.last_is_tuple:
            advice = "its qubits go together in a tuple, as in `CNOT (a, b)`"
        else:
            advice = "an argument that is itself a call needs brackets, as in `measure (H q)`"
        return Wording(message, f"its type is `{spell([self.type])[0]}`", advice)

    def has_native_advice(self) -> bool:
        return True


class Witness(NamedTuple):
    """Values that no pattern matches. In `text`, a literal in angle brackets stands for many."""

    text: str
    form: Hashable = None
    fields: Sequence["Witness"] = ()


class MissingCase(Problem):
    """If it `is_complete`, the witnesses cover all that the patterns do not."""

    code = "missing-case"
    at: Span
    witnesses: tuple[Witness, ...]
    in_case: bool
    is_complete: bool

    @property
    def patterns(self) -> list[str]:
        return [_ONE_OF_MANY.sub("_", witness.text) for witness in self.witnesses]

    @property
    def examples(self) -> list[str]:
        """The same, with a value for each literal."""
        return [_ONE_OF_MANY.sub(r"\1", witness.text) for witness in self.witnesses]

    def wording(self) -> Wording:
        shown = [f"`{example}`" for example in self.examples[:4]]
        examples = listed(shown + ["others"] * (len(self.examples) > 4), "or")
        if self.in_case:
            return Wording(f"this `case` has no arm for {examples}", "not every value is covered")
        advice = "use `case`, with an arm for each possibility"
        return Wording(f"this pattern does not match {examples}", "could fail", advice)


class Local(NamedTuple):
    """A variable that could fill a hole. If it is `linear`, it is still to be consumed."""

    name: str
    type: Snapshot
    linear: bool


class OpenHole(ProblemWithTypes):
    code = "hole"
    severity = "warning"
    text: str
    type: Snapshot
    locals: tuple[Local, ...] = ()
    # What its branch knows of sizes.
    known: tuple[str, ...] = ()

    def wording(self, spell: Speller = spell_types) -> Wording:
        message = f"the hole `{self.text}` wants `{spell([self.type])[0]}`"
        return Wording(message, advice="\n".join(self.listings(spell)))

    def listings(self, spell: Speller = spell_types) -> tuple[str, ...]:
        """A line for the variables that are still to be consumed, for the others, and for sizes."""
        types = spell([local.type for local in self.locals])
        lists: dict[str, list[str]] = {}
        for local, type_ in zip(self.locals, types, strict=True):
            title = "still to consume" if local.linear else "in scope"
            lists.setdefault(title, []).append(f"`{local.name} : {type_}`")
        if self.known:
            lists["known here"] = [f"`{fact}`" for fact in self.known]
        return tuple(f"{title}: {', '.join(entries)}" for title, entries in lists.items())

    def has_native_advice(self) -> bool:
        """Another notation's variables include those that its lowering has made."""
        return True


def type_too_large(at: Span) -> Problem:
    return PastLimit(
        at,
        f"a type here has more than {MAX_TYPE_SIZE:,} parts or {MAX_PARAMETERS:,} parameters",
        "use a list, or a `data` type in place of deeply nested tuples",
    )


def effects_unsettled(at: Span, rounds: int) -> Problem:
    return PastLimit(
        at,
        f"the effects of this recursion have not settled after {rounds:,} rounds of checking",
        "pass it fewer functions, or pass them in a list",
    )


def checker_failed(at: Span) -> Problem:
    return PastLimit(
        at,
        "lambdaQ failed while checking this definition",
        "this is a fault in lambdaQ, and not in the program. The details are in its log",
    )
