"""What funQ, Signe and λ_Q share: each speaks of types, and gives advice, in its own terms."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar

from lambdaq.checker.schemes import Scheme
from lambdaq.checker.types import Type
from lambdaq.diagnostics import Diagnostic
from lambdaq.dialects.forms import Form, form_in, form_of
from lambdaq.dialects.notation import Notation
from lambdaq.recursion import deep_recursion

_QUOTED = re.compile(r"`([^`]+)`")
_QUOTED_TYPE = re.compile(
    r"(?:(?<=expected )|(?<=found )|(?<=type is )|(?<=of type )|(?<=wants ))`([^`]+)`"
)
_WORD = re.compile(r"\w+")
# Other advice that quotes code quotes lambdaQ.
_NEUTRAL_ADVICE = ("did you mean", "define it", "the signature promises", "a qubit cannot")


class Dialect(Notation):
    # Advice for an error code, in place of the checker's.
    advice: ClassVar[Mapping[str, str]] = {}
    # Advice for a mismatch, by the start of its message in this notation.
    mismatches: ClassVar[Mapping[str, str]] = {}

    def write(self, form: Form, context: str = "") -> str:
        """`context` is the message that the type is part of, with lambdaQ's types."""
        raise NotImplementedError

    def show_type(self, type_: Type) -> str:
        with deep_recursion():
            return self.write(form_of(type_)[0])

    def show_scheme(self, scheme: Scheme) -> str:
        return self.show_type(scheme.type)

    def respell(self, type_text: str) -> str:
        return self._respelt(type_text, "")

    def reword(self, diagnostic: Diagnostic) -> Diagnostic:
        message, label, advice = diagnostic.message, diagnostic.label, diagnostic.advice
        if diagnostic.code in ("type-mismatch", "hole"):

            def respelt(quoted: re.Match[str]) -> str:
                return f"`{self._respelt(quoted[1], diagnostic.message)}`"

            message, label = _QUOTED_TYPE.sub(respelt, message), _QUOTED.sub(respelt, label)
            if "`" in advice and not advice.startswith(_NEUTRAL_ADVICE):
                advice = ""
            known = (text for start, text in self.mismatches.items() if message.startswith(start))
            advice = next(known, advice)
        elif diagnostic.code == "unknown-name" and not advice.startswith(_NEUTRAL_ADVICE):
            advice = ""
        advice = self.advice.get(diagnostic.code, advice)
        return replace(diagnostic, message=message, label=label, advice=advice)

    def _respelt(self, type_text: str, context: str) -> str:
        with deep_recursion():
            if form := form_in(type_text):
                return self.write(form, context)
        # A long type is cut short in a message, so only its names can be put right.
        return _WORD.sub(lambda word: self.type_names.get(word[0], word[0]), type_text)
