"""Haskell that the grammar accepts with another meaning, so that nothing later need object."""

from collections.abc import Sequence

from lambdaq.syntax import ast
from lambdaq.syntax.lexer import Token, positions_of


def misread_form(text: str, built: ast.Node, tokens: Sequence[Token]) -> int | None:
    """The position of a token to refuse, among those that `text` gave and `built` was made from."""
    if isinstance(built, ast.Data):
        return _deriving(built, tokens)
    if ":" in text.replace("::", ""):
        for at in positions_of({":"}, tokens):
            if _is_cons(tokens[at - 1 : at + 3]):
                return at
    return None


def _deriving(data: ast.Data, tokens: Sequence[Token]) -> int | None:
    """The clause would be more fields of the last constructor."""
    words = [token.text for token in tokens]
    is_parameter = any(name.text == "deriving" for name in data.parameters)
    return words.index("deriving") if "deriving" in words and not is_parameter else None


def _is_cons(tokens: Sequence[Token]) -> bool:
    """`(x:xs)` would be the whole list, named `x`, with a type variable that says nothing."""
    match tokens:
        case [first, _, Token("NAME", name) as rest, Token(")" | "]" | "," | "=")]:
            is_tight = rest.span.start - first.span.end == 1
            return is_tight or name in ("_", "rest", f"{first.text}s")
    return False
