"""The style: where each construct may break, and how its lines are indented.

Every line after the first of a binding or arm is indented past that item's column, or starts with a
token that the layout pass lets stand there. That is why the tree stays the same.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import assert_never

from lambdaq.formatter.document import Group
from lambdaq.formatter.gaps import joins_minus
from lambdaq.formatter.node_queries import block_at_end, is_small, operands_of, tail_of
from lambdaq.formatter.writer import INDENT, Writer
from lambdaq.syntax import ast


class Printer:
    """A walk over a declaration's tree, which puts groups and breaks around its tokens."""

    def __init__(self, writer: Writer) -> None:
        self._out = writer
        # For each node yet to be printed, the groups that may leave the breaking to it.
        self._hanging_on: defaultdict[ast.Node, list[Group]] = defaultdict(list)

    def node(self, node: ast.Node) -> None:
        brackets = 0
        while node.brackets and self._out.upcoming.span.start < node.span.start:
            self._out.token()
            brackets += 1
        self._bare(ast.as_form(node))
        for _ in range(brackets):
            self._out.token()

    def _bare(self, node: ast.Form) -> None:
        out = self._out
        match node:
            case (
                ast.Tuple() | ast.List() | ast.TuplePattern() | ast.ListPattern() | ast.TupleType()
            ):
                self._bracketed(node, node.items)
            case ast.ListType():
                self._bracketed(node, [node.element], node.size)
            case ast.Call(function=head, arguments=rest) | ast.Variant(name=head, fields=rest):
                self._applied(head, rest)
            case ast.NamedType() | ast.ConstructorPattern():
                self._applied(node.name, node.arguments)
            case ast.Binary():
                self._chain(operands_of(node), INDENT, may_pack=node.operator.symbol != "|>")
            case ast.ConsPattern():
                self._chain(operands_of(node), INDENT, may_pack=True)
            case ast.FunctionType():
                self._chain(operands_of(node))
            case ast.Negate():
                out.token()
                if joins_minus(out.upcoming):
                    out.space()
                self.node(node.operand)
            case ast.Operator():
                for _ in "(+)":
                    out.token()
            case ast.Annotated(value=typed) | ast.NamedParameter(name=typed):
                out.token()
                self._with_type(typed, node.type)
                out.token()
            case ast.AnnotatedPattern():
                self._with_type(node.pattern, node.type)
            case ast.Lambda():
                out.token()
                self._equation(node.parameters, node.body, node)
            case ast.Let():
                self._let(node)
            case ast.If() | ast.QuantumIf():
                self._conditional(node)
            case ast.Case():
                self._case(node)
            case ast.Binding(pattern=left, value=right) | ast.Arm(pattern=left, body=right):
                self._equation([left], right)
            case ast.LocalFunction():
                self._equation([node.binder, *node.function.parameters], node.function.body)
            case ast.Definition(value=ast.Lambda() as function) if _has_parameters(node):
                self._equation([node.name, *function.parameters], function.body)
            case ast.Definition():
                self._equation([node.name], node.value)
            case ast.Signature():
                self._signature(node)
            case ast.Alias():
                self._keyword()
                self._equation([node.name, *node.parameters], node.type)
            case ast.Data():
                self._data(node)
            case ast.Import():
                self._import(node)
            case ast.Name() | ast.Number() | ast.String() | ast.Ket() | ast.Hole():
                out.token()
            case ast.Identifier() | ast.TypeVariable() | ast.Binder():
                out.token()
            case ast.LiteralPattern():
                if out.upcoming.kind == "-":
                    out.token()
                out.token()
            case _:
                assert_never(node)

    # Declarations

    def _signature(self, node: ast.Signature) -> None:
        out = self._out
        out.token()
        out.space()
        out.token()
        types = [node.type] if node.type.brackets else operands_of(node.type)
        with out.group(INDENT):
            out.line()
            self._chain([node.context, *types] if node.context else types)

    def _data(self, node: ast.Data) -> None:
        self._keyword()
        self._spaced([node.name, *node.parameters])
        with self._out.group(INDENT):
            for variant in node.variants:
                self._out.line_before_sign()
                self.node(variant)

    def _import(self, node: ast.Import) -> None:
        self._keyword()
        for _ in range(2 * len(node.path) - 1):
            self._out.token()
        if node.names:
            self._out.space()
            self._bracketed(node, node.names)
        if node.qualifier:
            self._out.space()
            self._keyword()
            self.node(node.qualifier)

    # Blocks and branches

    def _let(self, node: ast.Let) -> None:
        """A chain of them stays in one column, however long it is."""
        out = self._out
        with out.group(anchored=True):
            while True:
                out.token()
                out.space(shift=len("let "))
                with out.group(anchored=True):
                    self._block(node.bindings)
                out.line_before_sign()
                if not isinstance(node.body, ast.Let) or node.body.brackets:
                    break
                node = node.body
            self.node(node.body)

    def _conditional(self, node: ast.If | ast.QuantumIf) -> None:
        out = self._out
        with out.group(anchored=True):
            while True:
                self._keyword()
                with out.group():
                    self.node(node.condition)
                    out.line()
                out.token()
                self._hanging(node.then)
                out.line()
                out.token()
                rest = node.otherwise
                if not isinstance(rest, ast.If | ast.QuantumIf) or rest.brackets:
                    break
                out.space()
                node = rest
            self._hanging(node.otherwise)

    def _case(self, node: ast.Case) -> None:
        out = self._out
        self._keyword()
        self.node(node.subject)
        out.space()
        out.token()
        with self._tail_group(node):
            out.line()
            self._block(node.arms)

    def _block(self, items: Sequence[ast.Node]) -> None:
        for index, item in enumerate(items):
            if index:
                self._out.line("; ", blanks=True)
            self.node(item)

    def _equation(
        self, left: Sequence[ast.Node], right: ast.Node, whole: ast.Lambda | None = None
    ) -> None:
        """Two sides with `=` or `->` between them."""
        self._spaced(left)
        self._out.space()
        self._out.token()
        self._hanging(right, whole)

    def _hanging(self, body: ast.Node, whole: ast.Lambda | None = None) -> None:
        """The body on this line, or else indented on the next."""
        with self._tail_group(whole, eager=isinstance(body, ast.Case)) as group:
            self._hang(group, tail_of(body))
            self._out.line()
            self.node(body)

    # Sequences

    def _applied(self, head: ast.Node, arguments: Sequence[ast.Node]) -> None:
        if not arguments:
            self.node(head)
            return
        last = arguments[-1]
        tail = tail_of(last)
        eager = tail is last and (len(arguments) == 1 or not isinstance(last, ast.Tuple))
        with self._out.group(INDENT, anchored=True, eager=eager) as group:
            self._hang(group, tail)
            self._leading(head)
            for argument in arguments:
                self._out.line()
                self.node(argument)

    def _chain(
        self, operands: Sequence[ast.Node], indent: int = 0, *, may_pack: bool = False
    ) -> None:
        packed = may_pack and all(map(is_small, operands))
        with self._out.group(indent, anchored=True) as group:
            self._hang(group, block_at_end(operands[-1]))
            self._leading(operands[0])
            for operand in operands[1:]:
                with self._own_choice(packed):
                    self._out.line_before_sign()
                    self.node(operand)

    def _bracketed(
        self, node: ast.Node, items: Sequence[ast.Node], size: ast.Expr | None = None
    ) -> None:
        out = self._out
        out.token()
        if items:
            packed = all(map(is_small, items))
            with self._tail_group(node):
                out.line("")
                self.node(items[0])
                for item in items[1:]:
                    out.token()
                    with self._own_choice(packed):
                        out.line(blanks=True)
                        self.node(item)
                if size:
                    out.semicolon()
                    self.node(size)
                out.line_before_bracket()
        out.token()

    # Parts

    def _keyword(self) -> None:
        self._out.token()
        self._out.space()

    def _with_type(self, node: ast.Node, type_: ast.Node) -> None:
        self.node(node)
        self._out.space()
        self._keyword()
        self.node(type_)

    def _leading(self, node: ast.Node) -> None:
        """The first part of a call or chain, whose own lines are not indented as the rest are."""
        with self._out.group(anchored=True):
            self.node(node)

    def _spaced(self, nodes: Sequence[ast.Node]) -> None:
        for index, node in enumerate(nodes):
            if index:
                self._out.space()
            self.node(node)

    def _hang(self, group: Group, tail: ast.Node | None) -> None:
        if tail:
            self._hanging_on[tail].append(group)

    @contextmanager
    def _tail_group(self, node: ast.Node | None, *, eager: bool = False) -> Iterator[Group]:
        with self._out.group(INDENT, eager=eager) as group:
            for outer in self._hanging_on.pop(node, ()) if node else ():
                outer.tail = group
            yield group

    def _own_choice(self, packed: bool) -> AbstractContextManager[object]:
        """Small items fill each line, because each has a group of its own."""
        return self._out.group() if packed else nullcontext()


def _has_parameters(node: ast.Definition) -> bool:
    """The function of `f x = …` starts at its first parameter. A lambda starts at its sign."""
    value = node.value
    return isinstance(value, ast.Lambda) and value.span.start == value.parameters[0].extent.start
