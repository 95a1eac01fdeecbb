"""Forms from other languages that parse, but mean something else here.

`Rx(0.5, q)` and `qs[0]` are calls to the grammar, and the errors that follow say little. So once a
definition is known to have errors, its tree is searched for such forms. Each that holds an error
takes the place of all the errors within it. Nothing is ever accepted that was refused.
"""

import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from lambdaq.base.diagnostics import Problem, counted
from lambdaq.base.source import LINE_BREAK, Span
from lambdaq.checker.errors.foreign_words import LOWER_CASE_TYPES
from lambdaq.checker.errors.general import BadType, UnknownName
from lambdaq.checker.typed import Typed
from lambdaq.checker.types.terms import (
    BASE_TYPES,
    LIST,
    NUM,
    QUBIT,
    STRING,
    Con,
    Type,
    Var,
    arrows,
    is_tuple,
    parts,
    resolved,
)
from lambdaq.syntax import ast

_MAX_QUOTE_LENGTH = 60
_TYPE_NAMES = {base.constructor.name for base in BASE_TYPES}
_INFIX = {
    "and": "a && b",
    "or": "a || b",
    "is": "a == b",
    **{word: f"{word} a b" for word in ("xor", "mod", "div")},
}


class _Finding(NamedTuple):
    """It accounts for the errors in `covers`, but of the unknown names only for its `words`.

    With words, its error is an unknown name, and otherwise a mismatch of types.
    """

    covers: Span
    # None for the place of the first error that it replaces.
    at: Span | None
    message: str
    advice: str
    words: Sequence[str] = ()

    def accounts_for(self, error: Problem) -> bool:
        is_other_name = isinstance(error, UnknownName) and error.name not in self.words
        return error.at.end <= self.covers.end and not is_other_name


class _ForeignWords(BadType):
    code = UnknownName.code


def with_foreign_syntax(
    text: str, typed: Typed, problems: Sequence[Problem]
) -> tuple[Problem, ...]:
    """The problems of the definition whose text this is, with one for each form."""
    errors = sorted((p for p in problems if p.severity == "error"), key=_start)
    replaced: set[Problem] = set()
    found: dict[tuple[str, str], Problem] = {}
    for form in _Search(text, typed).findings() if errors else ():
        start, end = form.covers
        near = slice(bisect_left(errors, start, key=_start), bisect_right(errors, end, key=_start))
        within = list(filter(form.accounts_for, errors[near]))
        kind = _ForeignWords if form.words else BadType
        if any(error.code == kind.code for error in within):
            replaced.update(within)
            errors[near] = [error for error in errors[near] if error not in replaced]
            problem = kind(form.at or within[0].at, form.message, form.advice)
            found.setdefault((form.message, form.advice), problem)
    return (*found.values(), *(problem for problem in problems if problem not in replaced))


def _start(problem: Problem) -> int:
    return problem.at.start


class _Search:
    def __init__(self, text: str, typed: Typed) -> None:
        self._text = text
        self._typed = typed

    def findings(self) -> Iterator[_Finding]:
        """The outermost first."""
        yield from self._in_heading(self._typed.definition)
        for node in ast.walk_outside_sizes(self._typed.definition):
            match node:
                case ast.Call():
                    yield from self._between_words(node)
                    yield from self._in_call(node)
                case ast.Binary():
                    yield from self._in_operation(node)
                case ast.Let() | ast.Lambda() | ast.Arm():
                    yield from self._in_bindings(node)
                case ast.Annotated(value=ast.Call(function=ast.Name(text="lambda") as word)):
                    advice = "write a function as `\\x -> …`"
                    message = "lambdaQ has no `lambda`"
                    yield _Finding(node.extent, word.span, message, advice, _words_in(node))

    def _in_heading(self, node: ast.Definition) -> Iterator[_Finding]:
        if node.name.text == "newtype":
            advice = "write `data Name = Name Int`"
            message = "lambdaQ has no `newtype`"
            yield _Finding(node.span, node.name.span, message, advice, _words_in(node))
        for part in parts(self._typed.types[node.value]):
            if isinstance(part, Var) and (meant := LOWER_CASE_TYPES.get(part.rigid)):
                owner = node.name.text
                message = f"`{part.rigid}` in the signature of `{owner}` is not `{meant.word}`"
                advice = f"a name in lower case is a type variable: {meant.text}"
                yield _Finding(node.span, node.name.span, message, advice)

    def _in_bindings(self, node: ast.Let | ast.Lambda | ast.Arm) -> Iterator[_Finding]:
        for child in node.children():
            match child.pattern if isinstance(child, ast.Binding) else child:
                case ast.AnnotatedPattern(type=ast.TypeVariable(name=name) as rest):
                    advice = "a pattern for the first item of a list and the rest is `(x :: xs)`"
                    yield _Finding(
                        node.span, rest.span, "`:` is followed by a type", advice, [name]
                    )
                case ast.LocalFunction(
                    binder=ast.Binder(name="rec" | "mut" | "mutable" as word) as binder,
                    function=ast.Lambda(parameters=[ast.Binder(name=name), *_]),
                ):
                    advice = (
                        "a local function may call itself without `rec`"
                        if word == "rec"
                        else "a variable cannot be changed, but its name can be bound again"
                    )
                    yield _Finding(
                        node.span, binder.span, f"lambdaQ has no `{word}`", advice, [name]
                    )

    def _between_words(self, node: ast.Call) -> Iterator[_Finding]:
        """The grammar reads any operands in a row as a call."""
        for left, right in pairwise([node.function, *node.arguments]):
            both = Span(left.extent.start, right.extent.end)
            touches = left.extent.end == right.extent.start
            match left, right:
                case ast.Number(), ast.Name(text=word) if touches and not right.brackets:
                    words = [] if self._is_known(right) else [word]
                    message = f"`{self._quoted(both)}` is not a number"
                    yield _Finding(node.span, both, message, _for_suffix(word), words)
                case ast.Ket(), ast.Ket() if left is node.function:
                    advice = "write one ket, as in `|01>`, or a tuple: `(|0>, |i>)`"
                    yield _Finding(node.span, both, "kets side by side are not a product", advice)
                case _ if self._is_coefficient_of(node, right):
                    advice = "write `*` between them, as in `0.6 * |0> + 0.8 * |1>`"
                    message = "a number next to a state does not multiply it"
                    yield _Finding(self._sum_around(node), node.span, message, advice)
                case ast.Name(text="f" | "r" | "b" as word), ast.String() if touches:
                    advice = "`show` makes text of a value, and `print` takes a tuple of any values"
                    yield _Finding(node.span, both, "text takes no prefix", advice, [word])
                case ast.Name(), ast.List(items=[_]) if touches and self._is_list(left):
                    advice = (
                        "take it apart with a pattern, `let [a, b] = qs`, or apply a gate in "
                        "place: `at 0 H qs`, `at2 0 1 CNOT qs`. `nth 0 xs` reads a classical item"
                    )
                    yield _Finding(self._call_around(node), both, "a list has no index", advice)
                case _, ast.Name(text=word) if word in _INFIX and self._is_infix(node, right):
                    words = [] if self._is_known(right) else [word]
                    message = f"`{word}` does not go between its operands"
                    yield _Finding(node.span, right.span, message, f"write `{_INFIX[word]}`", words)
                case _, ast.Name() if self._is_next_statement(node, right):
                    advice = (
                        "a gate gives back its qubit, so name each result, as in "
                        "`let q = H q in measure q`, or write `q |> H |> measure`"
                    )
                    message = "this line is read as more arguments for the one above"
                    yield _Finding(node.span, right.span, message, advice)

    def _in_call(self, node: ast.Call) -> Iterator[_Finding]:
        if not isinstance(node.function, ast.Name):
            return
        name, first = node.function.text, node.arguments[0]
        if not self._is_known(node.function):
            if name == "begin":
                advice = "group with brackets"
                message = "lambdaQ has no `begin` and `end`"
                yield _Finding(node.span, node.function.span, message, advice, ["begin", "end"])
            return
        chain = arrows(self._type(node.function))
        wanted = resolved(chain[0].parameter) if chain else None
        fields = wanted.arguments if isinstance(wanted, Con) and is_tuple(wanted) else None
        items = first.items if isinstance(first, ast.Tuple) else None
        if items == [] and not chain:
            message = f"`{name}` is not a function, so it is not called"
            yield _Finding(node.span, node.span, message, f"write `{name}`, without `()`")
        elif items and len(chain) > 1 and fields is None and not _is_open(wanted):
            message = f"`{name}` takes its arguments one by one, and not in a tuple"
            advice = self._one_by_one(name, items, [arrow.parameter for arrow in chain])
            yield _Finding(node.span, first.span, message, advice)
        elif fields and items is None and len(node.arguments) == len(fields) > len(chain):
            message = f"`{name}` takes one tuple, not {counted(len(fields), 'argument')}"
            advice = f"write `{name} ({', '.join(self._quoted(a.span) for a in node.arguments)})`"
            yield _Finding(node.span, node.span, message, advice)
        elif fields and items and all(map(_is_index, items, fields)):
            advice = (
                "a gate takes the qubits themselves, such as `|0>`. "
                "For those at two places in a list, write `at2 0 1 CNOT qs`"
            )
            yield _Finding(node.span, first.span, "qubits have no numbers", advice)

    def _in_operation(self, node: ast.Binary) -> Iterator[_Finding]:
        sign, at = node.operator.symbol, node.operator.span
        match sign, node.left, node.right:
            case "++" | "+" | "^", left, right if self._is_text(left) or self._is_text(right):
                advice = 'write `join "" [first, second]`. `show` makes a string of any other value'
                yield _Finding(node.span, None, "no operator joins strings", advice)
            case "::", _, ast.Name(text=word) if word in _TYPE_NAMES:
                advice = f"a type follows one colon, in brackets with its value: `(x : {word})`"
                yield _Finding(node.span, at, "`::` puts an item on a list", advice, [word])
            case "^", ast.Name(text="e"), _:
                advice = "write `exp x`, or `cis t` for e^(it)"
                yield _Finding(node.span, node.left.span, "there is no name `e`", advice, ["e"])
            case "^", _, ast.Number(value=float()):
                advice = "write `sqrt x`, or `exp (y * log x)` for any other power"
                yield _Finding(node.right.span, None, "`^` takes a whole exponent", advice)
            case ">>", left, _ if isinstance(self._type(left), Con):
                advice = "`x |> f` sends a value through a function"
                yield _Finding(node.span, at, "`>>` joins two functions", advice)
            case "+" | "-" | "*" | "/", left, _ if self._lacks_arguments(left):
                message = f"the left side of `{sign}` is a function"
                advice = (
                    "a gate goes right before its qubit, `H q`. An argument with an operator in "
                    "it needs brackets: `Rx (-pi / 2) q`"
                )
                yield _Finding(node.span, at, message, advice)

    def _one_by_one(self, name: str, items: Sequence[ast.Expr], parameters: list[Type]) -> str:
        """The last parameter, as that of `CP`, may itself be a tuple."""
        if _is_state(parameters[-1]):
            # Some libraries put the angles last.
            items = sorted(items, key=lambda item: not _is_number(self._type(item)))
        leading = len(parameters) - 1 if len(items) > len(parameters) else len(items)
        words = [name, *map(self._argument, items[:leading])]
        if rest := items[leading:]:
            words.append(f"({', '.join(self._quoted(item.span) for item in rest)})")
        return f"write `{' '.join(words)}`"

    def _argument(self, node: ast.Expr) -> str:
        is_atom = isinstance(node, _Atom)
        return self._quoted(node.span) if is_atom else f"({self._quoted(node.span)})"

    def _quoted(self, span: Span) -> str:
        is_short = span.end - span.start <= _MAX_QUOTE_LENGTH
        return " ".join(self._text[span.start : span.end].split()) if is_short else "…"

    def _type(self, node: ast.Node) -> Type:
        return resolved(self._typed.types[node])

    def _is_known(self, node: ast.Name) -> bool:
        return node in self._typed.names.locals or node in self._typed.globals

    def _is_list(self, node: ast.Node) -> bool:
        type_ = self._type(node)
        return isinstance(type_, Con) and type_.constructor is LIST

    def _is_text(self, node: ast.Expr) -> bool:
        return isinstance(node, ast.String) or self._type(node) is STRING

    def _lacks_arguments(self, node: ast.Expr) -> bool:
        function, given = (
            (node.function, len(node.arguments)) if isinstance(node, ast.Call) else (node, 0)
        )
        return function in self._typed.globals and len(arrows(self._type(function))) > given

    def _has_too_many(self, node: ast.Call) -> bool:
        return len(node.arguments) > len(arrows(self._type(node.function)))

    def _is_coefficient_of(self, call: ast.Call, argument: ast.Expr) -> bool:
        """Whether the call is a number until it is given this state as its last argument."""
        chain = arrows(callee := self._type(call.function))
        return (
            argument is call.arguments[-1]
            and len(call.arguments) == len(chain) + 1
            and _is_number(chain[-1].result if chain else callee)
            and any(isinstance(part, ast.Ket) for part in ast.walk(argument))
        )

    def _is_infix(self, call: ast.Call, word: ast.Name) -> bool:
        is_inside = word is not call.arguments[-1]
        return is_inside and (not self._is_known(word) or self._has_too_many(call))

    def _is_next_statement(self, call: ast.Call, word: ast.Name) -> bool:
        """It starts a line, right under the function."""
        column = self._indent(word.extent.start)
        is_under = column is not None and column == self._indent(call.span.start)
        return is_under and self._has_too_many(call)

    def _indent(self, offset: int) -> int | None:
        """Of the line that starts at this offset, if one does."""
        *above, line = LINE_BREAK.split(self._text[max(offset - _MAX_QUOTE_LENGTH, 0) : offset])
        return len(line) if above and not line.strip() else None

    def _call_around(self, node: ast.Call) -> Span:
        """Two qubits of one list, as in `CNOT (qs[0], qs[1])`, also use it twice."""
        parent = self._typed.parents[node]
        return parent.span if isinstance(parent, ast.Tuple) else node.span

    def _sum_around(self, node: ast.Node) -> Span:
        while isinstance(parent := self._typed.parents[node], ast.Binary | ast.Negate):
            node = parent
        return node.span


_Worded = ast.Name | ast.Identifier
_Atom = ast.Name | ast.Number | ast.String | ast.Ket | ast.Tuple | ast.List | ast.Hole


def _words_in(node: ast.Node) -> list[str]:
    return [part.text for part in ast.walk(node) if isinstance(part, _Worded)]


def _is_number(type_: Type) -> bool:
    type_ = resolved(type_)
    return bool(type_.allowed) if isinstance(type_, Var) else type_ in NUM


def _is_state(type_: Type) -> bool:
    return QUBIT in parts(type_)


def _is_open(type_: Type | None) -> bool:
    return isinstance(type_, Var) and not type_.allowed


def _is_index(item: ast.Expr, wanted: Type) -> bool:
    return isinstance(item, ast.Number) and resolved(wanted) is QUBIT


def _for_suffix(word: str) -> str:
    if word == "j":
        return "an imaginary number ends in `i`, as in `1i`"
    if word.isdigit():
        return f"write a power as `^ {unicodedata.normalize('NFKC', word)}`"
    if word[0] in "xbo_" and any(letter.isdigit() or letter in "ABCDEF" for letter in word[1:]):
        return "a number is written in decimal digits alone. `toInt [1, 0, 1]` reads bits"
    return f"to multiply, write `* {word}`"
