"""Syntax errors: what the parser wanted, unless a form from another language explains more."""

import unicodedata
from collections.abc import Sequence

from lambdaq.base.diagnostics import Problem, Wording, listed
from lambdaq.base.source import LINE_BREAK, Span
from lambdaq.syntax.ast import unqualified
from lambdaq.syntax.lexer import DECLARATION_KEYWORDS, KEYWORDS, Token
from lambdaq.syntax.lr_driver import Refusal

_OPENING = {")": "(", "]": "[", "in": "let", "then": "if", "else": "then", "of": "case"}


class BadSyntax(Problem):
    code = "syntax"
    message: str
    label: str = ""
    advice: str = ""
    opener: Token | None = None
    # For a fault that can run on over later declarations, a pattern for where it ends.
    ends: str = ""

    def wording(self) -> Wording:
        related = [(self.opener.span, f"this `{self.opener.text}` is open")] if self.opener else []
        return Wording(self.message, self.label, self.advice, related)


def explain_refusal(text: str, tokens: Sequence[Token], refusal: Refusal) -> BadSyntax:
    # A correct program has no use for the table.
    from lambdaq.syntax.foreign.token_window import foreign_form_at

    if recognised := foreign_form_at(text, tokens, refusal.position):
        at, form = recognised
        return BadSyntax(at, form.message, advice=form.advice, ends=form.ends)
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
        starts_line = before and LINE_BREAK.search(text, before[-1].span.end, found.span.start)
        advice = _advice(found, expected, bool(starts_line)) or _if_no_declaration(tokens, expected)
        return BadSyntax(found.span, message, "unexpected", advice, opener)
    if not before:
        return BadSyntax(Span(0, 0), f"expected {_wanted(expected)}")
    return _unfinished(before, tokens[refusal.position :], expected)


def _unfinished(
    before: Sequence[Token], rest: Sequence[Token], expected: frozenset[str]
) -> BadSyntax:
    last, closer = before[-1], _closer(expected)
    message = f"expected {_wanted(expected)} after `{_short(last.text)}`"
    advice = ""
    if closer == "else":
        advice = "an `if` has both branches. To apply a gate only if `b` is 1, write `when b X q`"
    elif closer == "in" and not any(token.text for token in rest):
        advice = "a `let` ends with `in` and its result. If that is below, indent its line"
    elif any(token.text for token in rest):
        advice = "a line continues the one above only if it is indented further than that binding"
    elif "NUMBER" in expected:
        advice = _if_no_declaration(before, expected) or "if it goes on below, indent that line"
    opener = _opener(before, closer) if closer else None
    return BadSyntax(last.span, message, "", advice, None if opener is last else opener)


def _unknown(token: Token) -> BadSyntax:
    opening = Span(token.span.start, token.span.start + 2)
    if token.text.startswith("{-"):
        return BadSyntax(opening, "this comment is never closed", advice="end it with `-}`")
    if token.text[0] in '"“':
        return BadSyntax(token.span, "this string is not closed on its line")
    first = token.text[0]
    shown = f"`{token.text}`" if token.text.isprintable() else f"U+{ord(first):04X}"
    name = "" if first.isascii() else unicodedata.name(first, "").lower()
    advice = "" if first.isprintable() else "an editor may not show this character. Delete it"
    if first == "\x1b":
        advice = "it starts a colour code, as in text saved from a terminal. Delete these codes"
    elif first in "\0\x7f":
        advice = "this may not be a text file. Save the program as UTF-8"
    return BadSyntax(token.span, f"{shown} is not part of lambdaQ", name, advice)


def _advice(found: Token, expected: frozenset[str], starts_line: bool) -> str:
    kind = found.kind
    if starts_line and "in" in expected:
        return "the bindings of a `let` line up under the first, and `in` comes before the result"
    if kind in ("\\", "let", "if", "qif", "case") and "(" in expected:
        return f"put brackets around the `{found.text}` and what belongs to it"
    if kind.startswith("QUALIFIED_") and "NAME" in expected:
        name = unqualified(found.text)
        return f"only its own file declares `{found.text}`. For a new name, write `{name}`"
    if kind == "=" and "==" in expected:
        return "compare with `==`. A local name needs `let … in`, and a definition the first column"
    if kind in ("==", "!=", "<", "<=", ">", ">=") and "&&" in expected:
        return "comparisons do not chain: join them with `&&`"
    if kind in KEYWORDS | DECLARATION_KEYWORDS and "=" in expected:
        return f"`{kind}` is a keyword, so it cannot be a name"
    return ""


def _if_no_declaration(tokens: Sequence[Token], expected: frozenset[str]) -> str:
    if "=" not in expected or any(token.kind in ("=", "let", "data", "type") for token in tokens):
        return ""
    return (
        "a file holds only declarations. To run an expression, write `main = …`, "
        "and to continue the line above, indent this one"
    )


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
        return "a pattern" if "[" in expected else "a size"
    if "[" in expected:
        return "a type"
    return "a name" if "NAME" in expected else "a capitalised name"


def _short(text: str) -> str:
    return text if len(text) <= 30 else text[:29] + "…"
