"""Syntax errors, with advice for habits brought from other languages."""

import unicodedata
from collections.abc import Sequence

from lambdaq.diagnostics import Problem, Wording, listed
from lambdaq.source import Span
from lambdaq.syntax.grammar import Refusal
from lambdaq.syntax.lexer import DECLARATION_KEYWORDS, KEYWORDS, RESERVED, Token

_OPENING = {")": "(", "]": "[", "in": "let", "then": "if", "else": "then", "of": "case"}
_HABITS = {
    "where": "lambdaQ has no `where`. Bind local names first, with `let … in`",
    "fun": "a function is written `\\x -> …`, or `name x = …`",
    "as": "`as` is reserved, so choose another name",
    "//": "comments start with `--`, and whole numbers are divided with `div`",
    "#": "comments start with `--`",
    "/=": "write `!=`",
    "**": "write `^` for a power",
    "<-": "bind a result with `let x = … in …`",
    "%": "write `mod a b`",
    "$": "use brackets, or `x |> f`",
    "!": "write `not b`",
    "`": "functions go before their arguments: `mod a b`",
    "'": 'text goes in double quotes: `"text"`',
    "{": "blocks are made by indentation, not braces",
    "—": "a comment starts with two hyphens, `--`, which a word processor turns into this dash",
    ".": "compose with `f >> g`, write a function as `\\x -> …`, a fraction as `0.5`, "
    "and a range as `range 1 5`",
    "⊗": "qubits side by side are a tuple, `(a, b)`, and `kron` multiplies matrices",
    "√": "write `sqrt 2`",
    "|": "kets are `|0> |1> |+> |-> |i> |-i>`. There are no guards or comprehensions, "
    "and the arms of `case … of` need no bar",
    ";": "`;` separates the bindings of a `let` or the arms of a `case`, and ends nothing",
    "-o": "`-o` is the one-shot arrow. To subtract `o`, write `- o`",
    ":": "a type goes in brackets with its value, `(x : Int)`, and `::` puts an item on a list",
}


class BadSyntax(Problem):
    code = "syntax"
    message: str
    label: str = ""
    advice: str = ""
    opener: Token | None = None

    def wording(self) -> Wording:
        related = [(self.opener.span, f"this `{self.opener.text}` is open")] if self.opener else []
        return Wording(self.message, self.label, self.advice, related)


def explain_refusal(tokens: Sequence[Token], refusal: Refusal) -> BadSyntax:
    before = [token for token in tokens[: refusal.position] if token.text]
    found = tokens[refusal.position] if refusal.position < len(tokens) else None
    expected = refusal.expected
    if found and found.kind == "UNKNOWN":
        return _unknown(found)
    if found and found.text:
        closer = _closer(expected)
        if found.kind in (")", "]") and not _opener(before, found.kind):
            return BadSyntax(found.span, f"this `{found.text}` closes nothing", "unmatched")
        message = f"expected {_wanted(expected)}, but found `{_short(found.text)}`"
        opener = _opener(before, closer) if closer and found.kind in _OPENING else None
        return BadSyntax(
            found.span, message, "unexpected", _advice(before, found, expected), opener
        )
    if not before:
        return BadSyntax(Span(0, 0), f"expected {_wanted(expected)}")
    return _unfinished(before, tokens[refusal.position :], expected)


def _unfinished(
    before: Sequence[Token], rest: Sequence[Token], expected: frozenset[str]
) -> BadSyntax:
    last, closer = before[-1], _closer(expected)
    message = f"expected {_wanted(expected)} after `{_short(last.text)}`"
    advice = ""
    if rest and any(token.text for token in rest):
        advice = "a line continues the one above only if it is indented further than that binding"
    elif "NUMBER" in expected or "in" in expected:
        advice = "the declaration ends here. If it goes on below, indent that line"
    return BadSyntax(last.span, message, "", advice, _opener(before, closer) if closer else None)


def _unknown(token: Token) -> BadSyntax:
    opening = Span(token.span.start, token.span.start + 2)
    if token.text.startswith("{-"):
        return BadSyntax(opening, "this comment is never closed", advice="end it with `-}`")
    if token.text[0] in '"“':
        return BadSyntax(token.span, "this string is not closed on its line")
    first = token.text[0]
    shown = f"`{token.text}`" if token.text.isprintable() else f"U+{ord(first):04X}"
    name = "" if first.isascii() else unicodedata.name(first, "").lower()
    return BadSyntax(
        token.span, f"{shown} is not part of lambdaQ", name, _HABITS.get(token.text, "")
    )


def _advice(before: Sequence[Token], found: Token, expected: frozenset[str]) -> str:
    kind = found.kind
    if kind == "::" and len(before) == 1:
        return "a signature has one colon: `name : Type`"
    if kind in (".", "->") and any(token.text.startswith("λ") for token in before[-4:]):
        return "`λ` is an ordinary name here. A function is written `\\x -> …`"
    if kind in ("\\", "let", "if", "qif", "case") and "(" in expected:
        return f"put brackets around the `{found.text}` and what belongs to it"
    if kind == ">" and before and before[-1].kind == "<":
        return "write `!=`"
    if len(before) > 1 and (before[-2].kind, before[-1].kind) in (("(", "+"), ("(", "*")):
        return "comments start with `--`, and an operator with one operand is written `(+) 1`"
    if kind == "let" and not before:
        return "a top-level definition needs no `let`: write `name = …`"
    if kind == "=" and "==" in expected:
        return "compare with `==`. If this starts a definition, check its indentation"
    if kind in ("==", "!=", "<", "<=", ">", ">=") and "&&" in expected:
        return "comparisons do not chain: join them with `&&`"
    if kind in _HABITS:
        return _HABITS[kind]
    if kind in KEYWORDS | DECLARATION_KEYWORDS | RESERVED and "=" in expected:
        return f"`{kind}` is a keyword, so it cannot be a name"
    return ""


def _closer(expected: frozenset[str]) -> str | None:
    return next((kind for kind in _OPENING if kind in expected), None)


def _opener(before: Sequence[Token], closer: str) -> Token | None:
    depth = 0
    for token in reversed(before):
        opens = token.kind == _OPENING[closer] or (token.kind, closer) == ("qif", "then")
        depth += (token.kind == closer) - opens
        if depth < 0:
            return token
    return None


def _wanted(expected: frozenset[str]) -> str:
    if "_OPEN" in expected:
        return "a pattern"
    if "import" in expected:
        return "a declaration"
    if closer := _closer(expected) if "\\" not in expected else None:
        return f"`{closer}`"
    if "$END" in expected:
        return "the end of the declaration"
    if "_CLOSE" in expected:
        return "the end of the line"
    if "KET" in expected:
        return "an expression"
    if signs := [f"`{kind}`" for kind in ("=", "->", ":") if kind in expected]:
        return listed(signs, "or")
    if "NUMBER" in expected:
        return "a pattern"
    if "[" in expected:
        return "a type"
    return "a name" if "NAME" in expected else "a capitalised name"


def _short(text: str) -> str:
    return text if len(text) <= 30 else text[:29] + "…"
