"""How deep a declaration may be, so that every later walk over its tree has room."""

from collections.abc import Sequence
from typing import Any

from lambdaq.base.diagnostics import PastLimit
from lambdaq.syntax import ast
from lambdaq.syntax.lexer import Token

MAX_BRACKET_DEPTH = 200
MAX_CHAIN_LENGTH = 100_000


def too_many_brackets(tokens: Sequence[Token]) -> PastLimit | None:
    if len(tokens) <= MAX_BRACKET_DEPTH:
        return None
    depth = 0
    for token in tokens:
        if token.kind in ("(", "["):
            depth += 1
            if depth > MAX_BRACKET_DEPTH:
                return PastLimit(
                    token.span,
                    f"brackets are nested more than {MAX_BRACKET_DEPTH} deep",
                    "name the inner parts with `let`",
                )
        elif token.kind in (")", "]"):
            depth -= 1
    return None


def too_long_a_chain(built: Any, tokens: Sequence[Token]) -> PastLimit | None:
    """`built` is what a grammar made of the tokens: a tree, a tuple of trees, or None."""
    if len(tokens) <= MAX_CHAIN_LENGTH:
        return None
    roots = built if isinstance(built, tuple) else [built]
    level = [root for root in roots if isinstance(root, ast.Node)]
    for _ in range(MAX_CHAIN_LENGTH):
        if not (level := [child for node in level for child in node.children()]):
            return None
    return PastLimit(
        tokens[0].span,
        f"this has a chain of more than {MAX_CHAIN_LENGTH:,} parts, each inside the last",
        "divide it among several definitions, or go through a list",
    )
