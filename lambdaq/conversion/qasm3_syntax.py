"""Runs OpenQASM 3's reference parser, which is the first half of Qiskit's reader."""

from typing import Any

from antlr4 import CommonTokenStream, InputStream, PredictionMode, Token
from antlr4.error.Errors import ParseCancellationException
from antlr4.error.ErrorStrategy import BailErrorStrategy
from openqasm3 import ast, parser


class ParseError(Exception):
    def __init__(self, reason: str, line: int, column: int) -> None:
        super().__init__(reason)
        self.line, self.column = line, column


def parse(text: str) -> list[ast.Statement]:
    """The statements of the text. Raises ParseError.

    ANTLR's simple prediction is twenty times as fast as the full one that `openqasm3.parse` uses.
    It gives the same tree or fails, so the full one is tried only from the statement that failed.
    """
    if not text.strip():
        return []
    try:
        return _statements(text, PredictionMode.SLL)
    except ParseCancellationException as failure:
        context = failure.args[0].ctx
    while context.parentCtx and context.parentCtx.parentCtx:
        context = context.parentCtx
    start = context.start
    padding = "\n" * (start.line - 1) + " " * start.column
    try:
        rest = _statements(padding + text[start.start :], PredictionMode.LL)
    except ParseCancellationException as failure:
        token = failure.args[0].offendingToken
        is_end = token.type == Token.EOF
        reason = "the file ends too soon" if is_end else f"`{token.text[:40]}` is not expected here"
        raise ParseError(reason, token.line, token.column) from None
    return parse(text[: start.start]) + rest


def _statements(text: str, prediction: Any) -> list[ast.Statement]:
    lexer = parser.qasm3Lexer(InputStream(text))
    lexer.removeErrorListeners()
    lexer.addErrorListener(parser._RaiseOnErrorListener())
    antlr = parser.qasm3Parser(CommonTokenStream(lexer))
    antlr.removeErrorListeners()
    antlr._errHandler = BailErrorStrategy()
    antlr._interp.predictionMode = prediction
    try:
        return list(parser.QASMNodeVisitor().visitProgram(antlr.program()).statements)
    except parser.QASM3ParsingError as error:
        reason = str(error).partition(": ")[2] if error.line else str(error)
        reason = reason.replace("token recognition error at:", "this is no part of OpenQASM:")
        raise ParseError(reason, error.line or 1, error.column or 0) from None
