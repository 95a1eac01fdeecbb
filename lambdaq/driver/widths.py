"""How many qubits to give each register that an entry takes."""

from collections.abc import Iterator, Sequence

from lambdaq.checker.affine.conditions import equal
from lambdaq.checker.affine.facts import NO_FACTS
from lambdaq.checker.affine.forms import Form, Variable
from lambdaq.checker.sizes.skeletons import shape_of_type
from lambdaq.checker.types.shapes import (
    Items,
    Number,
    Record,
    Shape,
    Summary,
    changed,
    overlaid,
    walk,
)
from lambdaq.checker.types.terms import Type, arrows
from lambdaq.evaluator.vm.values import Value, items_of


def parameter_shapes(type_: Type, sizes: Summary | None) -> list[Shape]:
    plain = [shape_of_type(arrow.parameter) for arrow in arrows(type_)]
    while sizes and sizes.otherwise:
        sizes = sizes.otherwise
    if not sizes or len(sizes.parameters) != len(plain):
        return plain
    return [overlaid(*pair) for pair in zip(plain, sizes.parameters, strict=True)]


def sizes_after(type_: Type, sizes: Summary | None, arguments: Sequence[Value]) -> Summary | None:
    """Those of the parameters that are left, as far as the first arguments decide them."""
    if not sizes:
        return None
    shapes, facts = parameter_shapes(type_, sizes), NO_FACTS
    pending = list(zip(shapes, arguments, strict=False))
    while pending:
        shape, value = pending.pop()
        if type(shape) is Number and type(value) is int:
            facts = facts.given(equal(shape.value, value))
        elif type(shape) is Record:
            pending += zip(shape.parts, value, strict=True)
        elif type(shape) is Items:
            items = items_of(value)
            facts = facts.given(equal(shape.length, len(items))) if shape.length else facts
            pending += [(shape.element, item) for item in items[:1]]
    left = [changed(shape, facts.normal) for shape in shapes[len(arguments) :]]
    return Summary(tuple(left), sizes.result)


def has_fixed_width(shapes: Sequence[Shape]) -> bool:
    return all(register.length and not register.length.terms for register in _registers(shapes))


def at_width(shapes: Sequence[Shape], width: int) -> list[Shape]:
    """Each variable is such that the first register that mentions it has this width.

    If the widths are all fixed they take this one even so, and the run tells of the misfit.
    """
    values: dict[Variable, Form] = {}
    overrules = has_fixed_width(shapes)
    if overrules and any(register.length == Form(width) for register in _registers(shapes)):
        return list(shapes)

    def length(form: Form | None, default: int) -> Form:
        if form is None or (overrules and default):
            return Form(default)
        if open_ := list(form.substituted(values).terms):
            *others, last = open_
            values.update(dict.fromkeys(others, Form(0)))
            rest = form.substituted(values)
            values[last] = Form((width - rest.constant) // rest.terms[last])
            if form.substituted(values) != Form(width):
                return Form(width)
        return Form(max(form.substituted(values).constant, 0))

    def sized(shape: Shape, default: int) -> Shape:
        if type(shape) is Record:
            return Record(tuple([sized(part, default) for part in shape.parts]))
        if type(shape) is Items:
            return Items(length(shape.length, default), sized(shape.element, 0))
        return shape

    return [sized(shape, width) for shape in shapes]


def widest_register(shape: Shape) -> int:
    """Counting all that the lists inside a list hold."""
    if type(shape) is Record:
        return max(map(widest_register, shape.parts), default=0)
    if type(shape) is Items and shape.length:
        return shape.length.constant * max(widest_register(shape.element), 1)
    return 0


def _registers(shapes: Sequence[Shape]) -> Iterator[Items]:
    return (part for shape in shapes for part in walk(shape) if type(part) is Items)
