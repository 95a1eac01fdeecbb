"""What the place where text is shown can take."""

from typing import Literal, NamedTuple

from lambdaq.base.diagnostics import Severity

_COLOURS = {
    "error": "1;31",
    "warning": "1;33",
    "hint": "1",
    "frame": "34",
    "strong": "1",
    "bar": "36",
}
_ASCII = str.maketrans(
    {"┌": ",", "─": "-", "│": "|", "·": ":", "█": "#", "⟩": ">", "⟨": "<", "…": "...", "π": "pi"}
)


class Style(NamedTuple):
    colour: bool = False
    unicode: bool = True
    width: int = 80
    encoding: str = "utf-8"

    def paint(self, text: str, role: Severity | Literal["frame", "strong", "bar"]) -> str:
        return f"\x1b[{_COLOURS[role]}m{text}\x1b[0m" if self.colour and text else text

    def signs(self, text: str) -> str:
        """Our own drawing characters, in ASCII where that is all there is."""
        return text if self.unicode else text.translate(_ASCII)

    def escaped(self, text: str) -> str:
        """The user's text as it will come out, so that its width can be measured."""
        return text.encode(self.encoding, "backslashreplace").decode(self.encoding)


PLAIN = Style()
