"""Parses one declaration. It never raises: a broken one is repaired as far as it can be."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any, Literal, NamedTuple, TypeAlias

from lambdaq.base.diagnostics import Problem
from lambdaq.base.source import Span
from lambdaq.syntax import ast
from lambdaq.syntax.builder import TreeBuilder, literal_fault, may_have_bad_literal
from lambdaq.syntax.depth import too_long_a_chain, too_many_brackets
from lambdaq.syntax.errors import BadSyntax, explain_refusal
from lambdaq.syntax.foreign.misread_forms import misread_form
from lambdaq.syntax.layout import with_layout
from lambdaq.syntax.lexer import Token, positions_of, tokenize
from lambdaq.syntax.lr_driver import Grammar, Refusal

Kind: TypeAlias = Literal["import", "data", "type", "signature", "definition", "nothing"]


class Implied(NamedTuple):
    """Something that a notation does to a variable unasked, where its type calls for that."""

    action: Literal["share", "discard"]
    span: Span
    variable: ast.Binder


class Lowered(NamedTuple):
    """A definition as it is checked and run, where that differs from how it is written."""

    definition: ast.Definition
    signature: ast.Signature | None = None
    problems: Sequence[Problem] = ()
    implied: Sequence[Implied] = ()
    # A fault met while it runs is reported at the call, as it is for the prelude.
    blames_its_caller: bool = False


@dataclass(frozen=True, eq=False)
class Parsed:
    """One declaration's text, with its tree and any syntax error.

    `kind` and `name` come from the first tokens, so they survive when the rest is broken.

    With a `problem`, any `declaration` is a repair: good for completion, and never to be run.
    """

    text: str
    kind: Kind
    name: ast.Identifier | None
    declaration: ast.Declaration | None
    problem: Problem | None = None
    lowered: Lowered | None = None

    @cached_property
    def capitalised_names(self) -> list[str]:
        return [token.text for token in tokenize(self.text) if token.kind == "UPPER"]

    @cached_property
    def names_meant(self) -> set[str]:
        """What it fails to declare because it is written as in another language."""
        if not self.problem:
            return set()
        from lambdaq.syntax.foreign.refused_forms import names_meant

        return names_meant(self.text)


def parse_declaration(text: str) -> Parsed:
    tokens = _code(text)
    if not tokens:
        return Parsed(text, "nothing", None, None)
    declaration, problem = _parse("declaration", text, tokens)
    indent = text[: tokens[0].span.start].lstrip("\ufeff")
    if not problem and indent and indent[-1] not in "\r\n":
        problem = BadSyntax(tokens[0].span, "a declaration must start in the first column")
    return Parsed(text, *_heading(tokens), declaration, problem)


def parse_expression(text: str, name: str) -> Parsed:
    """An expression, as the definition of `name`."""
    value, problem = _parse("expr", text, _code(text))
    identifier = ast.Identifier(Span(0, len(text)), name)
    definition = value and ast.Definition(identifier.span, identifier, value)
    return Parsed(text, "definition", identifier, definition, problem)


def parse_tokens(
    grammar: Grammar,
    start: str,
    tokens: Sequence[Token],
    explain: Callable[[Sequence[Token], Refusal], Problem],
    *,
    checks_literals: bool = True,
) -> tuple[Any, Problem | None]:
    """The tree, unless it is beyond repair or too deep, and the first thing wrong."""
    if limit := too_many_brackets(tokens):
        return None, limit
    built, problem = grammar.parse(start, tokens), _bad_literal(tokens) if checks_literals else None
    if built is None:
        refusal, repaired = grammar.repair(start, tokens)
        built, problem = grammar.parse(start, repaired), explain(tokens, refusal)
    if limit := too_long_a_chain(built, tokens):
        return None, limit
    return built, problem


@cache
def _grammar() -> Grammar:
    return Grammar("lambdaq.lark", ("declaration", "expr"), TreeBuilder())


def _code(text: str) -> list[Token]:
    tokens = tokenize(text)
    has_comments = "--" in text or "{-" in text
    return [token for token in tokens if token.kind != "COMMENT"] if has_comments else tokens


def _parse(start: str, text: str, tokens: list[Token]) -> tuple[Any, Problem | None]:
    explain = partial(explain_refusal, text)
    built, problem = parse_tokens(
        _grammar(),
        start,
        with_layout(text, tokens),
        explain,
        checks_literals=may_have_bad_literal(text),
    )
    if not problem and (position := misread_form(text, built, tokens)) is not None:
        problem = explain(tokens, Refusal(position, frozenset()))
    return built, problem


def _bad_literal(tokens: Sequence[Token]) -> Problem | None:
    for at in positions_of({"NUMBER", "STRING"}, tokens):
        if fault := literal_fault(tokens[at]):
            return BadSyntax(tokens[at].span, fault)
    return None


def _heading(tokens: list[Token]) -> tuple[Kind, ast.Identifier | None]:
    first, second = tokens[0], tokens[1] if len(tokens) > 1 else tokens[0]
    if first.kind == "import":
        return "import", None
    if first.kind in ("data", "type") and second.kind in ("NAME", "UPPER"):
        return "data" if first.kind == "data" else "type", ast.Identifier(second.span, second.text)
    if first.kind in ("NAME", "UPPER"):
        kind: Kind = "signature" if second.kind in (":", "::") else "definition"
        return kind, ast.Identifier(first.span, first.text)
    return "nothing", None
