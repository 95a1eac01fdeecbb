"""A seeded generator of unitaries on tuples of qubits."""

import random
from itertools import count

LIBRARY = "swap (a, b) = (b, a)"
KETS = ["|0>", "|1>", "|+>", "|->", "|i>", "|-i>"]


class Generator:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.numbers = count()

    def name(self, letter="v"):
        return f"{letter}{next(self.numbers)}"

    def angle(self):
        return f"({self.chance.uniform(-3, 3):.2f})"

    def gate(self):
        plain = self.chance.choice(["X", "Y", "Z", "H", "S", "Tdg", "SX"])
        turn = self.chance.choice(["Rx", "Ry", "Rz", "P", "phase"])
        general = f"(U {self.angle()} {self.angle()} {self.angle()})"
        return self.chance.choice([plain, plain, f"({turn} {self.angle()})", general])

    def unitary(self, width, depth):
        """A function on a tuple of `width` qubits."""
        names = [self.name() for _ in range(width)]
        return f"(\\{tupled(names)} -> {self.unitary_body(names, depth)})"

    def unitary_body(self, names, depth):
        names, bindings = list(names), []
        for _ in range(self.chance.randint(1, 3)):
            self.chance.shuffle(names)
            taken = names[: self.chance.randint(1, len(names))]
            results = [self.name() for _ in taken]
            bindings.append(f"{tupled(results)} = {self.unitary_step(taken, depth)}")
            names = results + names[len(taken) :]
        return f"(let {'; '.join(bindings)} in {tupled(names)})"

    def unitary_step(self, names, depth):
        """An expression that consumes these qubits and gives as many."""
        first, *rest = names
        width, whole, chance = len(names), tupled(names), self.chance
        options = [lambda: tupled([f"{self.gate()} {first}", *rest])]
        if width == 1:
            options.append(lambda: self.basis_change(first))
        if width == 2:
            options += [
                lambda: f"{chance.choice(['CNOT', 'CZ', 'SWAP', 'swap', 'CP 1'])} {whole}"
            ] * 2
        if width == 3:
            options.append(lambda: f"{chance.choice(['TOFFOLI', 'FREDKIN'])} {whole}")
        if depth:
            options += [
                lambda: f"adjoint {self.unitary(width, depth - 1)} {whole}",
                lambda: f"within {self.unitary(width, 0)} {self.unitary(width, depth - 1)} {whole}",
                lambda: self.on_register(names),
                lambda: self.borrowing(names, depth - 1),
            ]
        if depth and rest:
            options += [lambda: self.controlled(first, rest, depth - 1)]
            options += [lambda: self.quantum_if(first, rest, depth - 1)] * 3
        return chance.choice(options)()

    def basis_change(self, name):
        gate = self.gate()
        return f"(qif {name} then {gate} |1> else cis {self.angle()} * {gate} |0>)"

    def on_register(self, names):
        size, results = 1 << len(names), [self.name() for _ in names]
        function = self.chance.choice(
            [
                "qft",
                f"permute (\\x -> mod (3 * x + 1) {size})",
                f"phaseOracle (\\xs -> mod (toInt xs) 3 == {self.chance.randrange(3)})",
                f"gate (matrixOf {len(names)} (map {self.gate()} >> qft))",
                f"map {self.gate()} >> reverse",
            ]
        )
        return (
            f"(let [{', '.join(results)}] = ({function}) [{', '.join(names)}] in {tupled(results)})"
        )

    def borrowing(self, names, depth):
        s, a, t = self.name(), self.name(), [self.name() for _ in names[1:]]
        given = f"({s}, {tupled([a, *t])})"
        compute = f"(\\{given} -> let ({a}, {s}) = CNOT ({a}, {s}) in ({a}, {tupled([s, *t])}))"
        if t:
            pair, gate = f"({s}, {tupled(t)})", self.unitary(len(t), depth)
            use = f"(\\{given} -> let {pair} = control {gate} {pair} in {given})"
        else:
            use = f"(\\{given} -> (T {s}, {a}))"
        return f"withAncilla (within {compute} {use}) {tupled(names)}"

    def controlled(self, first, rest, depth):
        c, results = self.name(), [self.name() for _ in rest]
        call = f"control {self.unitary(len(rest), depth)} ({first}, {tupled(rest)})"
        return f"(let ({c}, {tupled(results)}) = {call} in {tupled([c, *results])})"

    def quantum_if(self, first, rest, depth):
        """The branches carry |1> and |0>, which a later function may spread over all qubits."""
        hide = self.unitary(len(rest) + 1, 0) if self.chance.random() < 0.5 else "id"
        branches = []
        for ket in ("|1>", "|0>"):
            results = [self.name() for _ in rest]
            body = self.unitary_body(rest, depth)
            branches.append(f"(let {tupled(results)} = {body} in {hide} {tupled([ket, *results])})")
        return f"(qif {first} then {branches[0]} else {branches[1]})"


def tupled(items):
    return items[0] if len(items) == 1 and " " not in items[0] else f"({', '.join(items)})"
