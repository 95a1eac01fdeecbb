"""The errors of sizes: what some code needs of a length, and what it has instead."""

from enum import Enum
from typing import NamedTuple

from lambdaq.base.diagnostics import Place, Problem, Wording, counted


class Claim(Enum):
    """A kind of demand on a size: the words for what is needed, and for what is found."""

    SAME = "needs two {lists} of one length", "these have {wanted} and {found_items}"
    LENGTH = "needs a {list} of {wanted_items}", "this has {found}"
    LONG_ENOUGH = "needs a {list} of at least {wanted_items}", "this has {found}"
    SHORT_ENOUGH = "needs a {list} of at most {wanted_items}", "this has {found}"
    MULTIPLE = "needs a {list} whose length is of the form {wanted}", "this has {found_items}"
    NUMBER = "needs this number to be {wanted}", "it is {found}"
    LARGE_ENOUGH = "needs this number to be at least {wanted}", "it is {found}"
    SMALL_ENOUGH = "needs this number to be at most {wanted}", "it is {found}"
    NOT_NEGATIVE = "needs sizes that are not negative", "one of them is {found}"
    INDEX = "needs an index within the {list}", "it is {wanted}, and the {list} has {found_items}"
    DISTINCT = "needs different indices", "they are {wanted} and {found}"
    SPLIT = "needs a place within the {list}", "it is {wanted}, and the {list} has {found_items}"
    LETTERS = "needs a letter for each qubit", "there are {wanted} for {found_items}"
    GIVES = "needs a function that gives {wanted_items}", "this one gives {found}"
    PROMISE = "promises {wanted_items}", "this has {found}"


class Size(NamedTuple):
    """A size as it is written, and the place that it comes from."""

    text: str
    origin: Place | None = None
    is_length: bool = True


class Need(NamedTuple):
    """A demand in words. `who` makes it, of a list whose items are `noun`s."""

    who: str
    claim: Claim
    wanted: Size
    found: Size
    noun: str = "item"

    def sentence(self, link: str) -> str:
        needs, finds = self.claim.value
        kind = "register" if self.noun == "qubit" else "list"
        return f"{self.who} " + f"{needs}, {link} {finds}".format(
            list=kind,
            lists=f"{kind}s",
            wanted=_quoted(self.wanted.text),
            found=_quoted(self.found.text),
            wanted_items=self.amount(self.wanted),
            found_items=self.amount(self.found),
        )

    def amount(self, size: Size) -> str:
        if size.text.isdigit():
            return counted(int(size.text), self.noun)
        return f"{_quoted(size.text)} {self.noun}s"


def _quoted(text: str) -> str:
    return f"{int(text):,}" if text.removeprefix("-").isdigit() else f"`{text}`"


class BadLength(Problem):
    """A demand on a size that is refuted.

    `known` is what its branch knows, and `example` has values of the variables at which it fails.
    `unnamed` has the variables that were given a name for this message alone.
    """

    code = "bad-size"
    need: Need
    known: tuple[str, ...] = ()
    example: tuple[str, ...] = ()
    unnamed: tuple[Size, ...] = ()

    def wording(self) -> Wording:
        need = self.need
        related = [
            (size.origin, f"this has {need.amount(size)}")
            if size.is_length
            else (size.origin, f"this is {_quoted(size.text)}")
            for size in (need.wanted, need.found)
            if size.origin and size.origin != self.at
        ]
        related += [
            (size.origin, f"`{size.text}` is {'the length of this' if size.is_length else 'this'}")
            for size in self.unnamed
            if size.origin
        ]
        advice = [
            f"{opening} {' and '.join(f'`{text}`' for text in texts)}"
            for opening, texts in (
                ("this branch knows", self.known),
                ("it fails for", self.example),
            )
            if texts
        ]
        advice += ["indices count from 0"] * (need.claim is Claim.INDEX)
        return Wording(need.sentence("but"), advice="\n".join(advice), related=related)


class BadInferredLength(BadLength):
    """The same, where no size is written. Such a program has always been free to run."""

    severity = "warning"
