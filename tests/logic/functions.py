"""A seeded generator of classical functions of six bits, of the kinds that are compiled."""

from random import Random

LIBRARY = """
data Shape = Dot | Line Int | Flag Bit Shape
size shape = case shape of Dot -> 0; Line n -> n; Flag b rest -> toInt [b] - size rest
horner total bits = case bits of
  [] -> total
  b :: rest -> if b then horner (2 * total + 1) rest else horner (total - 3) rest
digits n = if n <= 0 then 0 else 1 + digits (div n 2)
"""
LEAVES = {
    "int": ["(toInt [a, b, c])", "(toInt [d, e, f] - 4)", "(toInt [f, a])", "0", "3", "(-5)"],
    "bit": ["a", "b", "c", "d", "e", "f", "(0 : Bit)", "(1 : Bit)"],
    "bits": ["[a, b, c, d, e, f]", "[f, d]", "([] : [Bit])"],
    "shape": ["Dot", "(Line (toInt [c, d]))", "(Flag e Dot)"],
    "function": ["((+) 1)", "(abs : Int -> Int)", "(\\x -> if a then x else -x)"],
}
FORMS = {
    "int": [
        *[f"({{int}} {sign} {{int}})" for sign in "+-*+-"],
        *[f"({name} {{int}} {{int}})" for name in ("min", "max")],
        *[
            f"(let y = {{int}} in if y == 0 then 7 else {name} {{int}} y)"
            for name in ("div", "mod")
        ],
        *["(div {int} 3)", "(mod {int} (-4))", "(mod {int} 8)", "(div {int} 2)", "(-{int})"],
        *["(abs {int})", "(mod {int} 5 ^ 2)", "(toInt {bits})", "(ones {bits})", "(length {bits})"],
        *["(size {shape})", "(horner {int} {bits})", "({function} {int})", "(digits {int})"],
        *["(nth (mod {int} 3) [{int}, 4, {int}])", "(powMod 2 (mod {int} 8) 11)"],
        "(case {shape} of Line 2 -> {int}; Line n -> n; Flag 1 Dot -> {int}; _ -> -1)",
        "(case {bits} of [] -> {int}; [_, 1] -> 2; 0 :: _ -> {int}; _ -> 9)",
        "(case ({int}, {bit}) of (0, _) -> {int}; (-1, 1) -> 5; (n, _) -> n)",
        "(let x = {int} in if x >= 0 && x < 4 then toInt (reverse (toBits 2 x)) else x)",
    ],
    "bit": [
        *[f"({{int}} {sign} {{int}})" for sign in ("==", "!=", "<", "<=", ">", ">=")],
        *["({bit} && {bit})", "({bit} || {bit})", "(xor {bit} {bit})", "(not {bit})"],
        *["({shape} == {shape})", "({bits} != {bits})", "(parity {bits})", "(any not {bits})"],
        "(let x = {bit}; y = {bit} in (x && not y) || (not x && y))",
        "(let x = {bit}; y = {bit} in xor (x && y) (x || y))",
    ],
    "bits": [
        *["({bit} :: {bits})", "({bits} ++ {bits})", "(filter (xor {bit}) {bits})"],
        *["(toBits 3 (mod {int} 7))", "(take (mod {int} 3) {bits})", "(map not {bits})"],
        *["(map (\\x -> x > 1) (sort [{int}, {int}, 2]))", "(filter id {bits})"],
    ],
    "shape": ["(Line {int})", "(Flag {bit} {shape})"],
    "function": ["((*) {int})", "({function} >> {function})", "(\\x -> x - {int})"],
}


def program_text(seed):
    """It defines `number` and `test`, on lists whose first six bits count."""
    random = Random(seed)

    def term(type_, depth):
        if depth == 0 or random.random() < 0.1:
            return random.choice(LEAVES[type_])
        form = random.choice([*FORMS[type_], f"(if {{bit}} then {{{type_}}} else {{{type_}}})"])
        first, *rest = form.split("{")
        holes = [piece.split("}") for piece in rest]
        return first + "".join(term(hole, depth - 1) + after for hole, after in holes)

    bits = "let [a, b, c, d, e, f] = take 6 bits in"
    return f"""{LIBRARY}
number bits = {bits} toBits 5 (mod {term("int", 3)} 32)
test bits = {bits} ({term("int", 2)} < {term("int", 2)}) != {term("bit", 3)}
"""
