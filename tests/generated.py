"""Seeded generators of well-typed programs."""

import random
from itertools import count

LIBRARY = """
data Maybe a = No | Yes a
data Later = Later (Qubit -o Qubit)
swap (a, b) = (b, a)
pair a b = (a, b)
twice f x = f (f x)
apply f x = f x
delay x = \\() -> x
"""
KETS = ["|0>", "|1>", "|+>", "|->", "|i>", "|-i>"]


class Generator:
    """The names of linear variables, and no others, start with `v`."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.numbers = count()
        self.allowance = 5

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

    def program(self):
        return f"{LIBRARY}\nmain = {self.block([], [], self.chance.randint(1, 3), 2, 7)}\n"

    def block(self, qubits, bits, width, depth, length=2):
        """An expression that consumes `qubits`, may read `bits`, and gives `width` qubits."""
        qubits, bits, bindings = list(qubits), list(bits), []
        for _ in range(length):
            if len(qubits) < 2 and self.allowance > 0:
                self.allowance -= 1
                qubits.append(self.name())
                bindings.append(f"{qubits[-1]} = {self.chance.choice(KETS)}")
            if qubits:
                self.chance.shuffle(qubits)
                bindings += self.statement(qubits, bits, depth)
        while len(qubits) > width:
            bindings.append(f"_ = {self.chance.choice(['discard', 'measure'])} {qubits.pop()}")
        results = qubits + [self.chance.choice(KETS) for _ in range(width - len(qubits))]
        return f"(let {'; '.join(bindings)} in {tupled(results)})" if bindings else tupled(results)

    def statement(self, qubits, bits, depth):
        """Bindings that take some of the qubits, and put others in their place."""
        chance = self.chance
        taken = [qubits.pop() for _ in range(chance.randint(1, min(len(qubits), 2)))]
        first, whole, held = taken[0], tupled(taken), self.name()
        results = [self.name() for _ in taken]
        out, kind = tupled(results), chance.randrange(11 if depth else 5)
        if kind == 0 or (kind > 7 and not bits):
            bits.append(self.name("b"))
            qubits += taken[1:]
            return [f"{bits[-1]} = measure ({self.gate()} {first})"]
        qubits += results
        bit = self.condition(bits)

        def inner(given):
            return self.block(given, bits, len(results), depth - 1)

        def plain():
            return [f"{out} = {self.unitary_step(taken, min(depth, 1))}"]

        def closure():
            given, held = self.name(), self.name("v" if taken[1:] else "f")
            return [
                f"{held} = \\{given} -> {inner([given, *taken[1:]])}",
                f"{out} = apply {held} {first}",
            ]

        def local_function():
            given = self.name("n")
            return [f"{held} {given} = ({given}, {whole})", f"(_, {out}) = {held} 0"]

        def optional():
            kept, lost = self.name(), f"(let _ = discard {first} in No)"
            arms = f"Yes {kept} -> {inner([kept, *taken[1:]])}; No -> {inner(taken[1:])}"
            return [
                f"{held} = if {bit} then Yes {first} else {lost}",
                f"{out} = (case {held} of {arms})",
            ]

        def stored():
            given, function = self.name(), self.name()
            body = self.block([given, first], bits, 1, depth - 1)
            rest = tupled([f"{function} |+>", *taken[1:]])
            return [
                f"{held} = Later (\\{given} -> {body})",
                f"Later {function} = {held}",
                f"{out} = {rest}",
            ]

        def either_closure():
            sides = [f"(\\() -> {inner(taken)})" for _ in range(2)]
            return [f"{held} = if {bit} then {sides[0]} else {sides[1]}", f"{out} = {held} ()"]

        return [
            plain,
            plain,
            lambda: [f"{held} = delay {whole}", f"{out} = {held} ()"],
            lambda: [f"{held} = pair {whole}", f"({out}, _) = {held} 1"],
            lambda: [f"{out} = when {bit} (twice {self.unitary(len(taken), 0)}) {whole}"],
            closure,
            local_function,
            stored,
            optional,
            either_closure,
            lambda: [f"{out} = if {bit} then {inner(taken)} else {inner(taken)}"],
        ][kind]()

    def condition(self, bits):
        if not bits:
            return "1"
        a, b = self.chance.choice(bits), self.chance.choice(bits)
        return self.chance.choice([a, a, f"(not {a})", f"({a} && {b})", f"(xor {a} {b})"])


def tupled(items):
    return items[0] if len(items) == 1 and " " not in items[0] else f"({', '.join(items)})"
