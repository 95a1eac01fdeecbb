"""Names for what a circuit names. Whatever text they come from, each is one lambdaQ name."""

import re
import unicodedata
from collections import Counter
from collections.abc import Container

from lambdaq.syntax.lexer import is_capitalised, is_name
from lambdaq.workspace.preludes import prelude

_MAX_LENGTH = 40


class Names:
    """The names of one file. No local name hides a definition, and neither hides the prelude's."""

    def __init__(self, *reserved: str) -> None:
        outline = prelude().outline
        self._defined = {*outline.signatures, *outline.definitions, *reserved}
        self._locals: set[str] = set()
        self._clashes: Counter[str] = Counter()

    def definition(self, wanted: str) -> str:
        name = self._unused(wanted, self._locals, self._clashes)
        self._defined.add(name)
        return name

    def local(self, wanted: str, taken: set[str], clashes: Counter[str]) -> str:
        name = self._unused(wanted, taken, clashes)
        taken.add(name)
        self._locals.add(name)
        return name

    def _unused(self, wanted: str, taken: Container[str], clashes: Counter[str]) -> str:
        name = stem = _spelling(wanted)
        while name in taken or name in self._defined or not is_name(name):
            clashes[stem] += 1
            name = f"{stem}'" if clashes[stem] == 1 else f"{stem}_{clashes[stem]}"
        return name


class LocalNames:
    """The names within one definition."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._taken: set[str] = set()
        self._clashes: Counter[str] = Counter()

    def fresh(self, wanted: str) -> str:
        return self._names.local(wanted, self._taken, self._clashes)


def indexed(name: str, index: int) -> str:
    """What `name[index]` is called."""
    stem = _spelling(name)
    return f"{stem}_{index}" if stem[-1].isdigit() else f"{stem}{index}"


def _spelling(text: str) -> str:
    """A capital would make a constructor of a pattern, and an underscore a private name."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text))
    name = "_".join(words)[:_MAX_LENGTH]
    name = name.lower() if name.isupper() else name[:1].lower() + name[1:]
    if not name or name[0].isdigit() or is_capitalised(name):
        name = f"x{name}"
    return name if is_name(f"{name}'") else "x"
