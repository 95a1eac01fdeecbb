"""Types as the generator sees them: with the length of each list, and what each value carries."""

from typing import NamedTuple


class Type(NamedTuple):
    """A `list` or `Chain` has a part for each item. A `closure` has its parameter and result."""

    form: str
    parts: tuple["Type", ...] = ()

    def __str__(self):
        parts = [str(part) for part in self.parts]
        match self.form:
            case "tuple":
                return f"({', '.join(parts)})"
            case "list":
                return f"[{parts[0]}]"
            case "closure":
                return f"({parts[0]} -o {parts[1]})"
            case "step":
                return f"({parts[0]} -> {parts[0]})"
        return f"({self.form} {parts[0]})" if parts else self.form

    @property
    def is_variable(self):
        return not self.parts and self.form.startswith("a")

    @property
    def is_leaf(self):
        return self == QUBIT or self.is_variable

    @property
    def leaves(self):
        """The qubits, and the values of unknown type, that it takes to make one."""
        if self.is_leaf:
            return [self]
        if self.form in ("Unitary", "step"):
            return []
        if self.form == "closure":
            parameter, result = self.parts
            return result.leaves[: len(result.leaves) - len(parameter.leaves)]
        return [leaf for part in self.parts for leaf in part.leaves]

    @property
    def is_register(self):
        """Whether it is only qubits in a fixed shape, as quantum control needs."""
        fixed = self.form in ("tuple", "list", "Box", "Chain") and self.parts
        return self == QUBIT or bool(fixed and all(part.is_register for part in self.parts))

    def replacing(self, variables):
        parts = tuple(part.replacing(variables) for part in self.parts)
        return variables.get(self, Type(self.form, parts))


QUBIT, BIT, UNIT = Type("Qubit"), Type("Bit"), Type("tuple")
GATE = Type("Unitary", (QUBIT,))


def of(form, *parts):
    return Type(form, parts)


def register_over(chance, width, depth=2):
    if width == 1 and (depth == 0 or chance.random() < 0.7):
        return QUBIT
    if depth == 0:
        return of("tuple", *[QUBIT] * width)
    if width > 1 and chance.random() < 0.5:
        cut = chance.randrange(1, width)
        return of("tuple", *[register_over(chance, n, depth - 1) for n in (cut, width - cut)])
    if chance.random() < 0.25:
        return of("Box", register_over(chance, width, depth - 1))
    return of(chance.choice(["list", "list", "Chain"]), *[QUBIT] * width)


def type_over(chance, leaves, may_measure, depth=2):
    """A type that has room for exactly these leaves."""

    def over(some):
        return type_over(chance, some, may_measure, max(depth - 1, 0))

    if not leaves:
        return chance.choice([UNIT, BIT, GATE])
    if depth == 0:
        return of("tuple", *leaves) if leaves[1:] else leaves[0]
    cut = chance.randrange(len(leaves))
    options = [
        lambda: over(leaves),
        lambda: of("tuple", over(leaves[cut:]), over(leaves[:cut])),
        lambda: of(chance.choice(["Box", "Kit"]), over(leaves)),
        lambda: of("closure", chance.choice([UNIT, BIT, GATE]), over(leaves)),
    ]
    if len(set(leaves)) == 1:
        options.append(
            lambda: of(chance.choice(["list", "Chain"]), *[over(leaves[:1])] * len(leaves))
        )
    if may_measure:
        options += [
            lambda: of("closure", QUBIT, over([*leaves, QUBIT])),
            lambda: of(chance.choice(["Maybe", "Later"]), over(leaves)),
        ]
    return chance.choice(options)()
