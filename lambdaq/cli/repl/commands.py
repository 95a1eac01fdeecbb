"""Carries out one entry of the REPL, and prints what comes of it."""

import os
import re
import sys
import traceback
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import NamedTuple

from lambdaq.base.diagnostics import Diagnostic, LambdaQError, counted
from lambdaq.base.printable import harmless
from lambdaq.base.recursion import deep_recursion
from lambdaq.base.source import Source
from lambdaq.base.spelling import closest
from lambdaq.checker.resolve.environment import Global
from lambdaq.checker.types.schemes import Scheme
from lambdaq.checker.types.symbols import Symbol
from lambdaq.checker.types.terms import arrows, is_linear
from lambdaq.cli.inputs import source_of
from lambdaq.cli.progress import watched
from lambdaq.cli.repl.entries import code_in, is_command, is_declaration
from lambdaq.cli.terminal import (
    UsageError,
    complain,
    is_closed_pipe,
    show_diagnostics,
    style_of,
)
from lambdaq.evaluator.vm.errors import EntryIsFunction, MissingWidth, NeedlessWidth, NoMain
from lambdaq.ide.descriptions import type_text
from lambdaq.ide.inferred_sizes import sized_signature
from lambdaq.program import DEFAULT_SHOTS, MAX_SHOTS, Program
from lambdaq.reports.result_text import cost_text, counts_text, state_text
from lambdaq.session import Change, Session, warnings_in
from lambdaq.workspace.diagnostics import diagnose, errors_in
from lambdaq.workspace.entries import entry_module
from lambdaq.workspace.module import ENTRY
from lambdaq.workspace.written_names import written_scheme

# A number is a count only if no operator follows it, as one does in `1 / sqrt 2 * |0>`.
_LEADING_COUNT = re.compile(r"([0-9]{1,30})(?:$|\s+(?=[\w(\[\\\"?]|\|[-+01i]))")

# The problems whose advice names an option of the command line, and what to say at the prompt.
_ADVICE: dict[type, str] = {
    MissingWidth: "say how many qubits, as in `:draw 3 qft` or `:cost 3 qft`",
    NeedlessWidth: "leave out the number of qubits",
    EntryIsFunction: "give it arguments, as in `f |0>`",
    NoMain: "define it, or say what to run, as in `:run 100 H |0>`",
}

_WITHOUT_COLON = {"help": ":help", "quit": ":quit", "exit": ":quit"}


class Repl:
    """The REPL's commands, over one Session."""

    def __init__(self) -> None:
        self.session = Session()
        self.has_failed = False
        self.has_quit = False
        self._last_file: str | None = None

    def enter(self, text: str) -> None:
        """Whatever goes wrong is reported, and the session goes on."""
        self.attempt(lambda: self._carry_out(text))

    def attempt(self, action: Callable[[], None]) -> None:
        try:
            with deep_recursion():
                action()
        except LambdaQError as failure:
            show_diagnostics(map(_for_the_prompt, failure.diagnostics), sys.stderr)
        except UsageError as wrong:
            complain(str(wrong))
        except KeyboardInterrupt:
            pass
        except Exception as error:
            if is_closed_pipe(error):
                raise
            traceback.print_exc()
            complain("that was a fault in lambdaQ itself. The session is as it was")
        else:
            sys.stdout.flush()
            return
        self.has_failed = True

    def _carry_out(self, text: str) -> None:
        if is_command(text):
            name, *argument = text.split(maxsplit=1)
            command = _command_called(name)
            if argument and not command.arguments:
                raise UsageError(f"{command.name} takes nothing after it")
            if not argument and command.arguments and not command.arguments.startswith("["):
                raise UsageError(f"{command.name} needs more: {command.usage}")
            # The lines below the first keep their columns only if the first does too.
            columns = len(text) - len(argument[0]) if argument and "\n" in argument[0] else 0
            command.action(self, re.sub(r"\S", " ", text[:columns]) + "".join(argument))
        elif is_declaration(text):
            self._announce(self.session.declare(text))
        else:
            self._evaluate(text)

    def _evaluate(self, expression: str) -> None:
        """A function shows its type, qubits their state, and anything else one outcome."""
        kinds = [token.kind for token in code_in(expression)]
        word = expression.strip().removesuffix("()")
        if word in _WITHOUT_COLON and not isinstance(self.session.module.value(word), Global):
            raise UsageError(f"commands start with a colon: type {_WITHOUT_COLON[word]}")
        if kinds[:1] == ["let"] and "in" not in kinds:
            raise UsageError("this `let` has no `in`. To define a name, leave out `let`")
        scheme = self._scheme(expression)
        if arrows(scheme.type):
            self._show_type(expression, scheme)
        elif is_linear(scheme.type):
            self.state(expression)
        else:
            with self._program(expression) as program:
                result = program.run(expression, shots=1)
            (outcome,) = result.counts
            print(harmless(f"{outcome} : {result.type}"))

    def type(self, expression: str) -> None:
        self._show_type(expression, self._scheme(expression))

    def _show_type(self, expression: str, scheme: Scheme) -> None:
        module, code = self.session.module, code_in(expression)
        meaning = module.value(code[0].text) if len(code) == 1 else None
        # A name's signature says more than the type of a mention of it: `Unitary`, for one.
        text = type_text(module, meaning.symbol) if isinstance(meaning, Global) else None
        text = text or sized_signature(entry_module(module, expression), ENTRY).text
        print(
            harmless(f"{' '.join(expression.split())} : {text or written_scheme(module, scheme)}")
        )

    def run(self, argument: str) -> None:
        shots, expression = _count_and_expression(argument)
        if shots is not None and not 1 <= shots <= MAX_SHOTS:
            raise UsageError(f"the number of shots must be from 1 to {MAX_SHOTS:,}")
        with self._program(expression) as program:
            counts = program.run(expression, shots=shots or DEFAULT_SHOTS)
        print(counts_text(counts, style_of(sys.stdout)))

    def state(self, argument: str) -> None:
        expression = argument or "main"
        with self._program(expression) as program:
            branches = program.state(expression)
        print(state_text(branches, style_of(sys.stdout)))

    def draw(self, argument: str) -> None:
        qubits, expression = _count_and_expression(argument)
        with self._program(expression) as program:
            drawing = program.draw(expression, qubits=qubits)
        style = style_of(sys.stdout)
        print(drawing.text(style.width, unicode=style.unicode))

    def cost(self, argument: str) -> None:
        qubits, expression = _count_and_expression(argument)
        with self._program(expression) as program:
            cost = program.cost(expression, qubits=qubits)
        print(cost_text(cost))

    def load(self, file: str) -> None:
        self.load_source(readable_source(os.path.expanduser(file.strip("\"'"))))  # noqa: PTH111

    def load_source(self, source: Source) -> None:
        # Even if it has errors, so that `:reload` tries again once they are fixed.
        self._last_file = source.name
        self._announce(self.session.load(source))
        assert self.session.file
        definitions = counted(len(self.session.file.outline.definitions), "definition")
        _note(f"loaded {source.name}, with {definitions}")

    def reload(self, _: str) -> None:
        if self._last_file:
            self.load_source(source_of(self._last_file))
        elif self.session.module.imports:
            self._announce(self.session.load(None))
        else:
            raise UsageError("there is nothing to reload: `:load FILE` loads a file")

    def help(self, _: str) -> None:
        rows = [
            ("NAME ... = EXPR", "define a name; also a signature, data, type or import"),
            ("EXPR", "show its value, the state of its qubits, or a function's type"),
            *[(command.usage, command.summary) for command in COMMANDS],
        ]
        for usage, summary in rows:
            print(f"{usage:<18}{summary}")
        print("\nEXPR is `main` if it is left out. A command may be shortened, as in `:t`.")
        print("An unfinished line goes on, and an empty one ends the entry. Alt-Enter adds a line.")

    def quit(self, _: str) -> None:
        self.has_quit = True

    def _program(self, expression: str) -> AbstractContextManager[Program]:
        return watched(self.session.scope_of(expression), whole_file=False)

    def _scheme(self, expression: str) -> Scheme:
        entry = entry_module(self.session.module, expression)
        if errors := errors_in(diagnose(entry)):
            raise LambdaQError(errors)
        show_diagnostics(warnings_in(diagnose(entry)), sys.stderr)
        return entry.result(ENTRY.name).meaning.scheme

    def _announce(self, change: Change) -> None:
        module, file = self.session.module, self.session.file
        show_diagnostics(change.warnings, sys.stderr)
        for name in change.defined:
            print(f"{name} : {type_text(module, Symbol(module.key, name))}")
            if file and file.own_value(name):
                _note(f"this hides the `{name}` of {file.name}, which that file still uses")
        if change.broken:
            _note(change.note_on_the_broken)


class Command(NamedTuple):
    name: str
    arguments: str
    summary: str
    action: Callable[[Repl, str], None]

    @property
    def usage(self) -> str:
        return f"{self.name} {self.arguments}"


# A shortened name means the first that it fits.
COMMANDS = (
    Command(":type", "EXPR", "show its type", Repl.type),
    Command(":load", "FILE", "load a file, in place of the last", Repl.load),
    Command(":reload", "", "read that file and all imports again", Repl.reload),
    Command(":run", "[N] [EXPR]", f"count the outcomes of N shots, or {DEFAULT_SHOTS}", Repl.run),
    Command(":state", "[EXPR]", "show the amplitudes of its qubits", Repl.state),
    Command(":draw", "[N] [EXPR]", "draw its circuit, on N qubits if it takes a list", Repl.draw),
    Command(":cost", "[N] [EXPR]", "count its qubits and costly gates, likewise", Repl.cost),
    Command(":help", "", "show this list", Repl.help),
    Command(":quit", "", "leave, as Ctrl-D does", Repl.quit),
)


def readable_source(file: str) -> Source:
    if file == "-":
        raise UsageError("the REPL reads standard input itself, so give it a file")
    return source_of(file)


def _command_called(name: str) -> Command:
    for command in COMMANDS:
        if len(name) > 1 and command.name.startswith(":help" if name == ":?" else name):
            return command
    near = closest(name, [command.name for command in COMMANDS])
    hint = f"Did you mean {near}?" if near else "`:help` lists them."
    raise UsageError(f"there is no command {name}. {hint}")


def _count_and_expression(argument: str) -> tuple[int | None, str]:
    if not (found := _LEADING_COUNT.match(argument.lstrip())):
        return None, argument or "main"
    rest = argument.replace(found[1], " " * len(found[1]), 1)
    return int(found[1]), rest if "\n" in rest else rest.strip() or "main"


def _for_the_prompt(diagnostic: Diagnostic) -> Diagnostic:
    return replace(diagnostic, advice=_ADVICE.get(type(diagnostic.problem), diagnostic.advice))


def _note(text: str) -> None:
    sys.stdout.flush()
    print(harmless(text), file=sys.stderr)
