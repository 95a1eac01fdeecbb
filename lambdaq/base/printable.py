"""A user's text where it is shown: what may be in it, and how wide it is."""

import unicodedata


def harmless(text: str) -> str:
    """The user's text, without characters that a terminal would obey."""
    if text.isprintable():
        return text
    return "".join(
        " " if c.isspace() else "\ufffd" if unicodedata.category(c)[0] == "C" else c for c in text
    )


def columns(text: str) -> int:
    """How wide the text is on a terminal."""
    if text.isascii():
        return len(text)
    visible = (c for c in text if not unicodedata.category(c).startswith("M"))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in visible)


def cells(text: str) -> list[str]:
    """What is in each of its `columns`. A wide character leaves the one after it empty."""
    if text.isascii():
        return list(text)
    found: list[str] = []
    for character in text:
        if width := columns(character):
            found += [character, ""][:width]
        elif found:
            found[-1 if found[-1] else -2] += character
    return found


def abridged(text: str, width: int) -> str:
    """In at most so many columns, with `…` for what is left out of its middle."""
    if len(parts := cells(text)) <= width:
        return text
    head = 2 * width // 3
    tail = parts[len(parts) - (width - head - 1) :]
    return "".join([*parts[: head if parts[head] else head - 1], "…", *tail])
