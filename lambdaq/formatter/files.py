"""Formats a file: each declaration by itself, and the comments and blank lines between them."""

from dataclasses import dataclass, field
from typing import NamedTuple

from lambdaq.base.diagnostics import Diagnostic
from lambdaq.base.edits import Edit, edited
from lambdaq.base.source import LINE_BREAK, MAX_FILE_LENGTH, Location, Source
from lambdaq.formatter.declarations import Declined, format_declaration
from lambdaq.formatter.gaps import comment_text
from lambdaq.syntax.lexer import tokenize
from lambdaq.workspace.module import Module
from lambdaq.workspace.outline import Declared, why_unread

_BYTE_ORDER_MARK = "\ufeff"


class Skipped(NamedTuple):
    """A declaration, or a whole file, that is left as it was though it has no syntax error."""

    location: Location
    reason: str


@dataclass
class Formatted:
    """The result of formatting a file.

    The edits are in order and do not overlap. `errors` are those of the broken declarations.
    """

    source: Source
    edits: list[Edit] = field(default_factory=list)
    errors: list[Diagnostic] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    @property
    def text(self) -> str:
        return edited(self.source.text, self.edits)


def format_module(module: Module) -> Formatted:
    source = module.source

    def untouched(reason: str) -> Formatted:
        return Formatted(source, skipped=[Skipped(Location(source, 0, 0), reason)])

    if not module.notation.is_native:
        return untouched(f"it is in the notation of {module.notation.name}")
    if refusal := why_unread(source):
        return Formatted(source, errors=[refusal.diagnostic()])
    formatter = _FileFormatter(source)
    for declared in module.outline.declarations:
        formatter.declaration(declared)
    result = formatter.finish()
    result.errors += module.outline.syntax_errors()
    if len(result.text) > MAX_FILE_LENGTH:
        return untouched(f"it would grow past {MAX_FILE_LENGTH:,} characters")
    return result


class _FileFormatter:
    """A cursor that moves down a file, and gathers the edits that format it."""

    def __init__(self, source: Source) -> None:
        self._result = Formatted(source)
        self._text = source.text
        self._position = int(source.text.startswith(_BYTE_ORDER_MARK))
        self._at_top = True
        self._last_ending = (LINE_BREAK.findall(source.text) or ["\n"])[-1]

    def declaration(self, declared: Declared) -> None:
        parsed = declared.parsed
        tokens = tokenize(parsed.text)
        code = [index for index, token in enumerate(tokens) if token.kind != "COMMENT"]
        if parsed.problem:
            self._keep_lines(declared)
        elif parsed.declaration:
            tokens = tokens[code[0] : code[-1] + 1]
            start, end = declared.start + tokens[0].span.start, declared.start + tokens[-1].span.end
            ending = self._ending_after(end)
            formatted = format_declaration(parsed.text, tokens, parsed.declaration, ending)
            if isinstance(formatted, Declined):
                self._result.skipped.append(Skipped(declared.name_location, formatted.reason))
                self._keep_lines(declared)
            else:
                self._comments_up_to(start)
                self._space_up_to(start, keep_indent=False)
                self._replace_up_to(end, formatted)

    def finish(self) -> Formatted:
        self._comments_up_to(len(self._text))
        ending = "" if self._at_top else self._ending_after(self._position)
        self._replace_up_to(len(self._text), ending)
        return self._result

    def _keep_lines(self, declared: Declared) -> None:
        start = max(declared.start, self._position)
        self._comments_up_to(start)
        self._space_up_to(start, keep_indent=True)
        ending = LINE_BREAK.search(self._text, declared.start + len(declared.parsed.text))
        self._position = ending.start() if ending else len(self._text)

    def _comments_up_to(self, end: int) -> None:
        """A comment keeps its indent: in the first column, it could become documentation."""
        offset = self._position
        for comment in tokenize(self._text[offset:end]):
            self._space_up_to(offset + comment.span.start, keep_indent=True)
            self._replace_up_to(offset + comment.span.end, comment_text(comment))

    def _space_up_to(self, end: int, *, keep_indent: bool) -> None:
        """Leaves one space on a line, at most one blank line, and none at the top of the file."""
        lines = LINE_BREAK.split(self._text[self._position : end])
        indent = lines[-1] if keep_indent else ""
        if self._at_top:
            self._at_top = False
            self._replace_up_to(end, indent)
        elif breaks := min(len(lines) - 1, 2):
            self._replace_up_to(end, self._ending_after(self._position) * breaks + indent)
        else:
            self._replace_up_to(end, " ")

    def _replace_up_to(self, end: int, text: str) -> None:
        if text != self._text[self._position : end]:
            self._result.edits.append(Edit(self._position, end, text))
        self._position = end

    def _ending_after(self, offset: int) -> str:
        """The nearest ending is used, so that a file with several kinds keeps them all."""
        ending = LINE_BREAK.search(self._text, offset)
        return ending[0] if ending else self._last_ending
