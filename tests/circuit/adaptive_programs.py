"""A seeded generator of programs that branch and loop on what they measure."""

from random import Random

LIBRARY = """
hop q =
  let (a, b) = CNOT |+0>
      (q, a) = CNOT (q, a)
      (z, x) = (measure (H q), measure a)
  in b |> when x X |> when z Z
peek angle q = let (q, a) = control (Ry angle) (q, Ry 1.9 |0>) in (measure a, q)
"""


def program_text(seed, *, loops):
    """Its `main` works on a pair of qubits, and gives them with a bit that it computes."""
    random = Random(seed)
    definitions = []

    def condition(bits, depth=2):
        if depth == 0 or random.random() < 0.3:
            return random.choice(bits)
        form = random.choice(
            ["({} && {})", "({} || not {})", "xor ({}) ({})", "ones [{}, {}] == 1"]
        )
        return f"({form.format(condition(bits, depth - 1), condition(bits, depth - 1))})"

    def gate():
        return random.choice(
            [
                *["CNOT (H a, b)", "(b, Ry 0.7 a)", "CZ (Rx 1.1 a, H b)", "(T a, b)"],
                *["(hop a, b)", "(a, reset b)", "(new (measure b), a)"],
                "let _ = discard a in (b, Ry 2 |0>)",
                "withAncilla (\\(s, p) -> within (\\(s, (a, b)) -> "
                "let (a, b, s) = TOFFOLI (a, b, s) in (s, (a, b))) "
                "(\\(s, p) -> (S s, p)) (s, p)) (a, b)",
                "qif a then (|+>, X b) else (|->, b)",
            ]
        )

    def block(bits, depth, ending):
        lines = []
        for _ in range(random.randint(1, 2)):
            if random.random() < 0.5 or not bits:
                bits = [*bits, name := f"m{len(bits)}"]
                qubit = random.choice("ab")
                lines.append(f"({name}, {qubit}) = peek {random.random():.2f} {qubit}")
            lines.append(f"(a, b) = ({step(bits, depth)})")
        return "".join(f"let {line} in " for line in lines) + ending(bits)

    def step(bits, depth):
        def side():
            return f"({block(bits, depth - 1, lambda _: '(a, b)')})"

        kind = random.random() if depth else 1
        if kind < 0.35:
            return f"if {condition(bits)} then {side()} else {side()}"
        if kind < 0.45:
            pair = f"({random.choice(bits)}, {condition(bits)})"
            return f"case {pair} of (0, 0) -> {side()}; (1, _) -> (a, b); _ -> {side()}"
        return loop(depth - 1) if loops and kind < 0.7 else gate()

    def loop(depth):
        definitions.append("")
        name = f"loop{(place := len(definitions) - 1)}"

        def ending(bits):
            again, done = f"{name} ({gate()})", f"({gate()})"
            last = random.choice(
                [
                    f"if go then {done} else {again}",
                    f"if not go && {condition(bits)} then {again} else {done}",
                    f"if go then {done} else if {bits[0]} then {again} else {name} (b, a)",
                ]
            )
            return f"let (go, a) = peek 0.9 a in {last}"

        definitions[place] = f"{name} (a, b) = {block([], depth, ending)}"
        return f"{name} (a, b)"

    def result(bits):
        last = f"({loop(1)})" if loops else "(a, b)"
        return f"({last}, {condition(bits)})"

    main = f"main = let (a, b) = (Ry 1 |0>, |+>) in {block([], 2, result)}"
    return "\n".join([LIBRARY, *definitions, main])
