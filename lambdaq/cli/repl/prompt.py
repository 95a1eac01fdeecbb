"""The REPL on a terminal: line editing, history, completion and entries of several lines."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import pairwise
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent

from lambdaq.checker.resolve.environment import Global
from lambdaq.cli.repl.commands import COMMANDS
from lambdaq.cli.repl.entries import code_in, entries, is_declaration, is_unfinished
from lambdaq.ide.descriptions import type_text
from lambdaq.session import Session
from lambdaq.syntax.lexer import DECLARATION_KEYWORDS, KEYWORDS

_PROMPT, _CONTINUATION = "lq> ", "... "
_INDENT = "  "
_LOADING = re.compile(r"\s*:l(?:o|oa|oad)?\s+(.*)")
_LAST_WORD = re.compile(r"^\s*(:\w*)\Z|((?:[^\W\d][\w']*\.)?[\w']*)\Z")


def typed_entries(session: Session) -> Iterator[str]:
    """Until Ctrl-D. Ctrl-C only drops what is being typed."""
    prompt: PromptSession[str] = PromptSession(
        _PROMPT,
        multiline=True,
        prompt_continuation=_CONTINUATION,
        history=_history(),
        completer=NameCompleter(session),
        complete_while_typing=False,
        key_bindings=_keys(),
    )
    while True:
        try:
            pasted = list(entries(prompt.prompt().split("\n"), eager=False))
        except KeyboardInterrupt:
            continue
        except EOFError:
            return
        # Declarations that come together may mention one another in any order.
        yield from (
            ["\n".join(pasted)] if pasted[1:] and all(map(is_declaration, pasted)) else pasted
        )


def _keys() -> KeyBindings:
    keys = KeyBindings()

    @keys.add("escape", "enter")
    def add_line(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        buffer.insert_text("\n" + _next_indent(buffer.document))

    @keys.add("enter")
    def finish_or_add_line(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        document = buffer.document
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.complete_state = None
        elif _is_ready(document):
            buffer.text = document.text.rstrip()
            buffer.validate_and_handle()
        else:
            if document.line_count == 1:
                buffer.cursor_position = len(document.text)
            add_line(event)

    return keys


def _is_ready(document: Document) -> bool:
    """Another arm or stage may always follow, so an entry of several lines ends at an empty one."""
    if document.line_count == 1 or not document.on_last_line:
        return not is_unfinished(document.text)
    return not document.current_line.strip()


def _next_indent(document: Document) -> str:
    """Under the first binding of an open `let`, or else as far in as this line or a second one."""
    line = document.current_line_before_cursor
    bindings = []
    for earlier, token in pairwise(code_in(line)):
        if earlier.kind == "let":
            bindings.append(token.span.start)
        elif token.kind == "in":
            del bindings[-1:]
    if bindings:
        return " " * bindings[-1]
    is_second = document.cursor_position_row == 0 and bool(line.strip())
    return document.leading_whitespace_in_current_line + _INDENT * is_second


def _history() -> History:
    """Where nothing can be saved, it lasts for this session."""
    with suppress(OSError, RuntimeError):
        state = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
        path = state / "lambdaq" / "history"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600)
        if os.access(path, os.R_OK | os.W_OK):
            return FileHistory(path)
    return InMemoryHistory()


class NameCompleter(Completer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        before = document.text_before_cursor
        if loading := _LOADING.fullmatch(before):
            yield from PathCompleter(expanduser=True).get_completions(Document(loading[1]), event)
            return
        last = _LAST_WORD.search(before)
        assert last
        if word := last[1]:
            for command in COMMANDS:
                if command.name.startswith(word):
                    yield Completion(command.name, -len(word), display_meta=command.summary)
        elif not document.current_line_before_cursor.strip() and document.cursor_position_row:
            yield Completion(_INDENT)
        else:
            module, word = self._session.module, last[2]
            names = module.value_names() | module.type_names() | KEYWORDS | DECLARATION_KEYWORDS
            for name in sorted(name for name in names if name.startswith(word)):
                yield Completion(name, -len(word), display_meta=partial(self._type_of, name))

    def _type_of(self, name: str) -> str:
        module = self._session.module
        meaning = module.value(name)
        return type_text(module, meaning.symbol) if isinstance(meaning, Global) else ""
