"""Text to tokens. Signs pasted from typeset text are read as the ASCII that they stand for."""

import re
import unicodedata
from collections.abc import Container, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, compress, count, islice, repeat
from operator import itemgetter
from typing import NamedTuple

from lambdaq.base.source import Span
from lambdaq.base.tuples import new_tuple

KEYWORDS = frozenset({"let", "in", "if", "qif", "then", "else", "case", "of"})
DECLARATION_KEYWORDS = frozenset({"data", "type", "import"})
RESERVED = frozenset({"fun", "as", "where"})
# The kinds of token that are a name. `S.name` and `S.Name` are one token each.
NAME_KINDS = frozenset({"NAME", "UPPER", "QUALIFIED_NAME", "QUALIFIED_UPPER"})

_NAME_REST = r"\w'’′"
NAME = rf"[^\W\d][{_NAME_REST}]*"
LINE_COMMENT = r"--[^\r\n]*"
STRING = r'"(?:[^"\\\r\n]|\\[^\r\n])*"|[“„][^“”\r\n]*[”“]'
KET = r"[|∣](?:[-−]?i|[-−+01]+)[>⟩〉]"

_SIGNS = (
    *("->", "=>", "|>", ">>", "||", "&&", "==", "!=", "<=", ">=", "::", "++"),
    *"-+*/^<>=\\()[],;:.|",
)
# Each kind of token, in the order in which they are tried. BLOCK_COMMENT is only the opening.
_PATTERNS = {
    "NAME": NAME,
    "COMMENT": LINE_COMMENT,
    "BLOCK_COMMENT": r"\{-",
    "KET": KET,
    "NUMBER": r"[0-9]+(?:\.[0-9]+)?(?:[eE][-−+]?[0-9]+)?(?:i(?![\w']))?",
    "STRING": STRING,
    "HOLE": rf"\?(?:{NAME})?",
    "UNKNOWN": r'//|/=|<-|\*\*|["“][^\r\n]*',
    "SIGN": "|".join([r"−>|-o(?![\w'])", *map(re.escape, _SIGNS), "[−–→⊸⇒≠≤≥×·⋅∗]"]),
    "OTHER": r"[^\s\ufeff\u200b]",
}
_NAMED_TOKEN = re.compile("|".join(f"(?P<{kind}>{text})" for kind, text in _PATTERNS.items()))
_MAY_BE_QUALIFIED = re.compile(r"\.[^\W\d]")
_COMMENT_EDGE = re.compile(r"\{-|-\}")
_TYPESET = str.maketrans("−–×·⋅∗’′∣", "--****''|") | str.maketrans(
    {"→": "->", "⊸": "-o", "⇒": "=>", "≠": "!=", "≤": "<=", "≥": ">="}
)
_OWN_KINDS = KEYWORDS | DECLARATION_KEYWORDS | RESERVED
_KIND = itemgetter(0)


class Token(NamedTuple):
    """`kind` is the text itself for a keyword or sign, and otherwise a name in capitals."""

    kind: str
    text: str
    span: Span


def tokenize(text: str) -> list[Token]:
    """Every token, comments included. What is no token has the kind UNKNOWN."""
    pattern = _token_pattern("" if text.isascii() else _marks_in(text))
    tokens: list[Token] = []
    start = 0
    for comment in _block_comments(text, pattern) if "{-" in text else ():
        tokens += (*_tokens_in(text[start : comment.span.start], start, pattern), comment)
        start = comment.span.end
    tokens += _tokens_in(text[start:], start, pattern)
    return _with_qualified_names(tokens) if _MAY_BE_QUALIFIED.search(text) else tokens


def positions_of(kinds: Container[str], tokens: Sequence[Token]) -> Iterator[int]:
    """Where the tokens of these kinds are. It is quicker than a loop, where there are few."""
    return compress(count(), map(kinds.__contains__, map(_KIND, tokens)))


def _marks_in(text: str) -> str:
    """Accents and vowel signs belong to a name, though `\\w` leaves them out."""
    return "".join(sorted(c for c in set(text) if unicodedata.category(c).startswith("M")))


@lru_cache(maxsize=64)
def _token_pattern(marks: str) -> re.Pattern[str]:
    """Matches any token as its one group, with these marks allowed in names."""
    any_token = "|".join(_PATTERNS.values()).replace(_NAME_REST, _NAME_REST + marks)
    # The commonest signs start no other token, so they need not wait for their turn.
    return re.compile(rf"(?=\S)([(),;\[\]]|{any_token})")


def _block_comments(text: str, pattern: re.Pattern[str]) -> Iterator[Token]:
    """They nest, which no pattern can follow."""
    end = 0
    while found := pattern.search(text, end):
        start, end = found.span()
        if found[0] == "{-":
            closed = end_of_comment(text, start)
            end = closed or len(text)
            yield Token("COMMENT" if closed else "UNKNOWN", text[start:end], Span(start, end))


def _tokens_in(text: str, start: int, pattern: re.Pattern[str]) -> Iterator[Token]:
    """Of a stretch that has no block comment. It is cut up at once, and not token by token."""
    # Space and tokens by turns.
    pieces = pattern.split(text)
    edges = list(accumulate(map(len, pieces), initial=start))
    spans = map(new_tuple, repeat(Span), zip(edges[1::2], edges[2::2], strict=False))
    words = pieces[1::2] if text.isascii() else list(map(_plain, pieces[1::2]))
    return map(new_tuple, repeat(Token), zip(map(_kind_of, words), words, spans, strict=True))


def _pattern_name(word: str) -> str | None:
    found = _NAMED_TOKEN.match(word)
    return found and found.lastgroup


def _plain(word: str) -> str:
    """A token's text, with what is typeset in ASCII."""
    if word.isascii():
        return word
    match _pattern_name(word):
        case "NAME" | "HOLE":
            return canonical(word)
        case "SIGN" | "KET" | "NUMBER":
            return word.translate(_TYPESET)
    return word


@lru_cache(maxsize=4096)
def _kind_of(word: str) -> str:
    match kind := _pattern_name(word):
        case "NAME" if word in _OWN_KINDS:
            return word
        case "NAME":
            return "UPPER" if is_capitalised(word) else "NAME"
        case "SIGN":
            return word
        case "OTHER" | None:
            return "UNKNOWN"
    return kind


def _with_qualified_names(parts: list[Token]) -> list[Token]:
    tokens: list[Token] = []
    for token in parts:
        tokens.append(token)
        if len(tokens) > 2 and tokens[-2].kind == "." and _ends_with_qualified_name(tokens):
            qualifier = tokens[-3]
            span = Span(qualifier.span.start, token.span.end)
            tokens[-3:] = [Token(f"QUALIFIED_{token.kind}", f"{qualifier.text}.{token.text}", span)]
    return tokens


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
