"""Descriptions as Markdown, in which the user's text stays text."""

import re
from collections.abc import Sequence

from lsprotocol import types

from lambdaq.ide.descriptions import Description, Figure

_KINDS = ("markdown", "plaintext")
_SPECIAL = re.compile(r"[!-/:-@\[-`{-~]")
_CODE_SPAN = re.compile(r"(`[^`\n]+`)")


def prefers_markdown(formats: Sequence[str] | None) -> bool:
    """By the first that we know. A client that lists none may not have Markdown."""
    return next((name for name in formats or () if name in _KINDS), None) == "markdown"


def markup(
    description: Description, figure: Figure | None = None, *, markdown: bool
) -> types.MarkupContent:
    paragraphs = _paragraphs(description)
    if not markdown:
        parts = [description.code, *paragraphs]
        parts += [f"{figure.caption}\n{figure.text}"] if figure else []
        return types.MarkupContent(types.MarkupKind.PlainText, "\n\n".join(parts))
    parts = [_code_block(description.code, "lambdaq"), *map(_prose, paragraphs)]
    parts += [_prose(figure.caption), _code_block(figure.text, "text")] if figure else []
    return types.MarkupContent(types.MarkupKind.Markdown, "\n\n".join(parts))


def documentation(description: Description, *, markdown: bool) -> types.MarkupContent | str | None:
    """All but the code, which a completion or a signature shows by itself."""
    paragraphs = _paragraphs(description)
    if paragraphs and markdown:
        return types.MarkupContent(types.MarkupKind.Markdown, "\n\n".join(map(_prose, paragraphs)))
    return "\n\n".join(paragraphs) or None


def _paragraphs(description: Description) -> list[str]:
    return [*description.facts, *filter(None, description.documentation.split("\n\n"))]


def _code_block(code: str, language: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
    return f"{fence}{language}\n{code}\n{fence}"


def _prose(text: str) -> str:
    """Backticks still mark code. No other sign can make a link, an image, a heading or HTML."""
    pieces = _CODE_SPAN.split(" ".join(text.split()))
    pieces[::2] = [_SPECIAL.sub(_escape, piece) for piece in pieces[::2]]
    return "".join(pieces)


def _escape(found: re.Match[str]) -> str:
    """Harmless punctuation is left as it is, for clients that show Markdown's source."""
    ends_word = found.string[found.end() : found.end() + 1] in ("", " ")
    starts_list = found.string[: found.start()].isdigit()
    harmless = found[0] in ",;'\"?()" or (found[0] in ".:" and ends_word)
    return found[0] if harmless and not starts_list else "\\" + found[0]
