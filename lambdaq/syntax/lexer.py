"""Text to tokens. Signs pasted from typeset text are read as the ASCII that they stand for."""

import re
import unicodedata
from itertools import islice
from typing import NamedTuple

from lambdaq.base.source import Span
from lambdaq.base.tuples import new_tuple

KEYWORDS = frozenset({"let", "in", "if", "qif", "then", "else", "case", "of"})
DECLARATION_KEYWORDS = frozenset({"data", "type", "import"})
RESERVED = frozenset({"fun", "as", "where"})
# The kinds of token that are a name. `S.name` and `S.Name` are one token each.
NAME_KINDS = frozenset({"NAME", "UPPER", "QUALIFIED_NAME", "QUALIFIED_UPPER"})

NAME = r"[^\W\d][\w'’′]*"
LINE_COMMENT = r"--[^\r\n]*"
STRING = r'"(?:[^"\\\r\n]|\\[^\r\n])*"|[“„][^“”\r\n]*[”“]'
KET = r"[|∣](?:[-−]?i|[-−+01]+)[>⟩〉]"

_TOKEN = re.compile(
    rf"""[\s\ufeff\u200b]*(?:
      (?P<NAME>{NAME})
    | (?P<COMMENT>{LINE_COMMENT})
    | (?P<BLOCK_COMMENT>\{{-)
    | (?P<KET>{KET})
    | (?P<NUMBER>[0-9]+(?:\.[0-9]+)?(?:[eE][-−+]?[0-9]+)?(?:i(?![\w']))?)
    | (?P<STRING>{STRING})
    | (?P<HOLE>\?(?:{NAME})?)
    | (?P<UNKNOWN>//|/=|<-|\*\*|["“][^\r\n]*)
    | (?P<SIGN>[-−]>|-o(?![\w'])|=>|\|>|>>|\|\||&&|[=!<>]=|::|\+\+|[-+*/^<>=\\()\[\],;:.|]
              | [−–→⊸⇒≠≤≥×·⋅∗])
    | (?P<OTHER>[^\s\ufeff\u200b])
    | (?P<END>\Z)
    )""",
    re.VERBOSE,
)
_COMMENT_EDGE = re.compile(r"\{-|-\}")
_NAME_REST = re.compile(r"[\w'’′]*")
_TYPESET = str.maketrans("−–×·⋅∗’′∣", "--****''|") | str.maketrans(
    {"→": "->", "⊸": "-o", "⇒": "=>", "≠": "!=", "≤": "<=", "≥": ">="}
)
_WORDS = KEYWORDS | DECLARATION_KEYWORDS | RESERVED


class Token(NamedTuple):
    """`kind` is the text itself for a keyword or sign, and otherwise a name in capitals."""

    kind: str
    text: str
    span: Span


def tokenize(text: str) -> list[Token]:
    """Every token, comments included. What is no token has the kind UNKNOWN."""
    tokens: list[Token] = []
    end, is_ascii, match = 0, text.isascii(), _TOKEN.match
    while True:
        found = match(text, end)
        assert found
        kind = found.lastgroup
        assert kind
        start, end = found.span(kind)
        word = text[start:end]
        if kind == "NAME":
            if not (is_ascii or text[start : end + 1].isascii()):
                end = _end_of_name(text, end)
                word = canonical(text[start:end])
            kind = word if word in _WORDS else "UPPER" if is_capitalised(word) else "NAME"
        elif kind == "SIGN":
            kind = word = word if is_ascii else word.translate(_TYPESET)
        elif kind == "HOLE" and word != "?":
            end = _end_of_name(text, end)
            word = canonical(text[start:end])
        elif kind in ("KET", "NUMBER"):
            word = word.translate(_TYPESET)
        elif kind == "BLOCK_COMMENT":
            closed = end_of_comment(text, start)
            kind, end = ("COMMENT", closed) if closed else ("UNKNOWN", len(text))
            word = text[start:end]
        elif kind == "OTHER":
            kind = "UNKNOWN"
        elif kind == "END":
            return tokens
        tokens.append(new_tuple(Token, (kind, word, new_tuple(Span, (start, end)))))
        if text[start - 1] == "." and _ends_with_qualified_name(tokens):
            qualifier = tokens[-3]
            span = Span(qualifier.span.start, end)
            tokens[-3:] = [Token(f"QUALIFIED_{kind}", f"{qualifier.text}.{word}", span)]


def _ends_with_qualified_name(tokens: list[Token]) -> bool:
    """The same three tokens are parts of a path in `import A.b` and `import a.B.c`."""
    match tokens[-3:]:
        case [Token("UPPER") as first, Token(".") as dot, Token("NAME" | "UPPER") as last]:
            earlier = (token.kind for token in islice(reversed(tokens), 3, None))
            before = next((kind for kind in earlier if kind != "COMMENT"), None)
            is_tight = dot.span == (first.span.end, last.span.start)
            return is_tight and before not in ("import", ".")
    return False


def canonical(text: str) -> str:
    """Names are compared with their accents composed, and with typeset primes as plain ones."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).translate(_TYPESET)


def is_capitalised(name: str) -> bool:
    return name[0].istitle()


def is_name(text: str) -> bool:
    """Whether the text could name a variable, definition or type."""
    tokens = tokenize(text)
    return [(t.kind in ("NAME", "UPPER"), t.span) for t in tokens] == [(True, (0, len(text)))]


def end_of_comment(text: str, start: int) -> int | None:
    """Where the nesting comment that opens at `start` ends, if it does."""
    depth = 0
    for edge in _COMMENT_EDGE.finditer(text, start):
        depth += 1 if edge[0] == "{-" else -1
        if depth == 0:
            return edge.end()
    return None


def _end_of_name(text: str, end: int) -> int:
    """Accents and vowel signs belong to a name, though `\\w` leaves them out."""
    while end < len(text) and unicodedata.category(text[end]).startswith("M"):
        rest = _NAME_REST.match(text, end + 1)
        assert rest
        end = rest.end()
    return end
