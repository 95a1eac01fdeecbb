"""Replaces tokens, and keeps aligned the blocks that open further along their lines."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from lambdaq.source import Location, Span
from lambdaq.syntax.layout import TAB_WIDTH, with_layout
from lambdaq.syntax.lexer import tokenize
from lambdaq.workspace.outline import Declared


class Replacement(NamedTuple):
    location: Location
    text: str


def replacing(declared: Declared, texts: Mapping[Span, str]) -> Iterator[Replacement]:
    """Each span is a token's. The indentation of later lines may be replaced too."""
    text = declared.parsed.text
    # How far each open block has moved, and how far the rest of the present line has.
    blocks, moved = [0], 0
    done, opens_block = 0, False
    for kind, _, span in with_layout(text, [t for t in tokenize(text) if t.kind != "COMMENT"]):
        if kind == "_OPEN":
            blocks.append(blocks[-1])
        elif kind == "_CLOSE":
            blocks.pop()
        elif kind != "_NEXT":
            line = max(text.rfind(ending, done, span.start) for ending in "\r\n") + 1
            if line:
                moved, indent = blocks[-1], text[line : span.start]
                if moved and indent.isspace():
                    spaces = " " * max(len(indent.expandtabs(TAB_WIDTH)) + moved, 1)
                    yield Replacement(declared.locate(Span(line, span.start)), spaces)
            if opens_block:
                blocks[-1] = moved
            if span in texts:
                yield Replacement(declared.locate(span), texts[span])
                moved += len(texts[span]) - (span.end - span.start)
            done = span.end
        opens_block = kind == "_OPEN"


def replaced(text: str, replacements: Iterable[Replacement]) -> str:
    pieces, done = [], 0
    for (_, start, end), new in sorted(replacements, key=lambda edit: edit.location.start):
        pieces += [text[done:start], new]
        done = end
    return "".join([*pieces, text[done:]])
