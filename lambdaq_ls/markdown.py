"""Descriptions as Markdown, in which the user's text stays text."""

import re

from lsprotocol import types

from lambdaq.ide.descriptions import Description

_SPECIAL = re.compile(r"[!-/:-@\[-`{-~]")
_CODE_SPAN = re.compile(r"(`[^`\n]+`)")


def markup(description: Description, formats: list[types.MarkupKind] | None) -> types.MarkupContent:
    """In the first of the formats that the client prefers."""
    paragraphs = _paragraphs(description)
    if formats and formats[0] == types.MarkupKind.PlainText:
        return types.MarkupContent(formats[0], "\n\n".join([description.code, *paragraphs]))
    parts = [code_block(description.code), *map(prose, paragraphs)]
    return types.MarkupContent(types.MarkupKind.Markdown, "\n\n".join(parts))


def documentation(
    description: Description, formats: list[types.MarkupKind] | None
) -> types.MarkupContent | str | None:
    """All but the code, which a completion or a signature shows by itself."""
    paragraphs = _paragraphs(description)
    if paragraphs and formats and formats[0] == types.MarkupKind.Markdown:
        return types.MarkupContent(formats[0], "\n\n".join(map(prose, paragraphs)))
    return "\n\n".join(paragraphs) or None


def _paragraphs(description: Description) -> list[str]:
    return [*description.facts, *filter(None, description.documentation.split("\n\n"))]


def code_block(code: str, language: str = "lambdaq") -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
    return f"{fence}{language}\n{code}\n{fence}"


def prose(text: str) -> str:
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
