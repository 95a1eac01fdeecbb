"""Finds what could be written at a place, by checking its declaration with `_` there.

`_` is a hole among expressions, a variable in a pattern or a type, and a name in an import.
"""

from dataclasses import replace

from lambdaq.ide.cursor import Cursor, cursor_at, declaration_at
from lambdaq.workspace.module import Module
from lambdaq.workspace.outline import read_outline
from lambdaq.workspace.preludes import new_module

_MODULE_KEY = "<placeholder>"


def placeholder_at(module: Module, start: int, end: int) -> Cursor | None:
    """The cursor at a `_` that replaces a stretch of text; None in a comment, say.

    Its module holds that declaration alone, and sees all that `module` sees.
    """
    if not (declared := declaration_at(module, start)):
        return None
    text, name = module.source.text, declared.parsed.name
    signature = module.outline.signatures.get(name.text) if name else None
    heading = f"{signature.parsed.text}\n" if signature and signature != declared else ""
    before = heading + text[declared.start : start]
    after = text[end : declared.start + len(declared.parsed.text)]
    # Spaces keep what follows in its column, which layout depends on.
    source = replace(module.source, text=f"{before}_{' ' * max(end - start - 1, 0)}{after}")
    cursor = cursor_at(new_module(_MODULE_KEY, read_outline(source), enclosing=module), len(before))
    found = cursor and cursor.location[1:] == (len(before), len(before) + 1)
    return cursor if found else None
