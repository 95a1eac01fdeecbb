"""Generates programs whose definitions take a number `k` and a register, and give a register.

Each step that makes a demand has a line of its own. A program has a *twin* with the same lines, in
which the checker can see no written size. So the twin always runs, and its run checks every size.
"""

import random
from typing import NamedTuple

_STEP = "§"

_LIBRARY = """
hidden : Int -> Int
hidden k = floor (toFloat k)
opaque qs = concatMap (\\q -> q :: qubits (hidden 0)) qs
size qs = let (n, qs) = count qs; _ = discard qs in n
reached line qs =
  let (n, qs) = count qs; _ = print (line : Int)
  in if n < 100 then qs else let _ = discard qs in fail "too long"
first (xs, ys) = let _ = discard ys in xs
swapped (xs, ys) = ys ++ xs
doubled qs = concatMap (\\q -> [q, |0>]) qs
twice f qs = f (f qs)
again : ([Qubit] -> [Qubit]) -> [Qubit] -> [Qubit]
again f qs = f (reverse (f qs))
"""


class Definition(NamedTuple):
    name: str
    # Its type, if that is written with sizes.
    sized: str | None
    body: str


class Generated(NamedTuple):
    definitions: list[Definition]

    @property
    def text(self):
        return self._joined(lambda d: (d.name, d.sized), lambda _: "") + _LIBRARY

    @property
    def twin(self):
        """Its run prints the line of each step that it reaches."""
        text = self._joined(lambda d: (f"{d.name}Body", None), lambda line: f"reached {line} >> ")
        for name, sized, _ in self.definitions:
            call = "k qs = opaque ({} (hidden k) (opaque qs))\n".format
            text += f"{name}Signed : {sized}\n" if sized else ""
            text += f"{name}Signed {call(name + 'Body')}{name} {call(name + 'Signed')}"
        return text + _LIBRARY

    def _joined(self, heading, marker):
        text = ""
        for definition in self.definitions:
            name, sized = heading(definition)
            text += f"{name} : {sized}\n" if sized else "\n"
            text += f"{name} k qs = "
            first, *others = definition.body.split(_STEP)
            text += first
            for piece in others:
                text += "\n    "
                text += marker(text.count("\n") + 1) + piece
            text += "\n"
        return text


def generated(seed):
    return _Generator(random.Random(seed)).program()


def _on_its_line(step):
    return f"({_STEP}({step})\n    )"


class _Generator:
    def __init__(self, chance):
        self._chance = chance
        self._pick = chance.choice
        self._definitions = []
        self._names = 0

    def program(self):
        for name in ["g", "h", "f"][self._pick([0, 1, 1, 2]) :]:
            self._definitions.append(self._definition(name))
        return Generated(self._definitions)

    def _definition(self, name):
        if self._chance.random() < 0.3:
            body = self._recursion(name, ["k"], 1)
        else:
            body = f"{self._steps(['k'], self._pick([0, 1, 1, 2]))} qs"
        given = self._pick(["n", "n", "n", "n + 1", "2 * n", "k", "2", "n + k"])
        change = self._pick(["", "", "", "", " + 1", " - 1", " + k"])
        result = self._pick(["[Qubit]", *[f"[Qubit; {given}{change}]"] * 2])
        sized = f"(k : Int) -> [Qubit; {given}] -> {result}"
        return Definition(name, sized if self._chance.random() < 0.4 else None, body)

    def _fresh(self, letter):
        self._names += 1
        return f"{letter}{self._names}"

    def _number(self, numbers):
        a, b, c = self._pick(numbers), numbers[-1], self._pick([0, 1, 1, 2, 3])
        linear = [f"{c}", f"{c}", a, b, b, f"({a} + {c})", f"({b} - 1)", f"({b} - {a})"]
        others = [f"(div {b} 2)", f"(mod {a} 2)", f"(min {a} {c})", f"(max {b} {c})"]
        return self._pick([*linear, *linear, *others, f"(hidden {a})"])

    def _test(self, numbers):
        def comparison():
            sign = self._pick(["==", "==", "!=", "<", "<=", ">", ">="])
            return f"({self._pick(numbers[-2:])} : Int) {sign} {self._number(numbers)}"

        a, b = comparison(), comparison()
        return self._pick([a, a, a, a, f"{a} && {b}", f"{a} || {b}", f"not ({a})"])

    def _steps(self, numbers, depth):
        count = self._pick([1, 1, 2, 2, 3])
        return f"({' >> '.join(self._step(numbers, depth) for _ in range(count))})"

    def _step(self, numbers, depth):
        """A function from a register to a register."""
        if depth and self._chance.random() < 0.6:
            return f"({self._compound(numbers, depth - 1)})"
        a, b = self._number(numbers), self._number(numbers)
        calls = [f"{definition.name} {a}" for definition in self._definitions]
        # A test that is right, or is off by one.
        below = self._pick([f"{a} < n", f"{a} <= n", f"n > {a}", f"n >= {a}", f"n - 1 >= {a}"])
        access = _on_its_line(rf"\qs -> at {a} X qs")
        guarded = f"if {below} && {a} >= 0 then {access} qs else qs"
        steps = [
            *[rf"\qs -> let (n, qs) = count qs in {guarded}"] * 3,
            rf"for (range {a} {b}) (\_ qs -> |0> :: qs)",
            rf"power (max 0 {a}) (\qs -> |0> :: |0> :: qs)",
            r"\qs -> foldr (\q done -> q :: |0> :: done) [] qs",
            "map X",
            "reverse",
            "opaque",
            r"\qs -> |0> :: qs",
            rf"\qs -> qs ++ qubits {a}",
            rf"\qs -> qs ++ map (\_ -> |0>) (range {a} {b})",
            rf"\qs -> map new (replicate {a} 0) ++ qs",
            r"\(q :: rest) -> let _ = discard q in rest",
            r"\[p, q] -> [q, p]",
            rf"\qs -> (qs : [Qubit; {self._pick([*numbers, '2', 'k + 1'])}])",
            f"at {a} X",
            f"at2 {a} {b} SWAP",
            f"on [{a}, {b}] reverse",
            f"splitAt {a} >> {self._pick(['first', 'swapped'])}",
            rf"\qs -> first (unzip (zip qs (qubits {a})))",
            rf"\qs -> map new ({self._pick(['take', 'drop'])} {a} (measureAll qs))",
            r"measureAll >> filter not >> map new",
            r"\qs -> foldl (\done q -> q :: done) [] qs",
            *calls * 3,
        ]
        return _on_its_line(self._pick(steps))

    def _compound(self, numbers, depth):
        def steps(*more):
            return self._steps([*numbers, *more], depth)

        n, go, a = self._fresh("n"), self._fresh("go"), self._number(numbers)
        counted = rf"\qs -> let ({n}, qs) = count qs in"
        return self._pick(
            [
                lambda: f"{counted} {steps(n)} qs",
                lambda: (
                    f"{counted} if {self._test([*numbers, n])} then {steps(n)} qs "
                    f"else {steps(n)} qs"
                ),
                lambda: rf"\qs -> if {self._test(numbers)} then {steps()} qs else {steps()} qs",
                lambda: f"when ({self._test(numbers)}) {steps()}",
                lambda: rf"\qs -> case qs of [] -> {steps()} []; q :: rest -> q :: {steps()} rest",
                lambda: rf"for (range {self._pick('01')} (min 3 {a})) (\{n} -> {steps(n)})",
                lambda: rf"for (range 0 k) (\{n} -> {self._steps([*numbers, n], 0)})",
                lambda: f"if {self._test(numbers)} then {steps()} else {steps()}",
                lambda: rf"\qs -> concat (map {steps()} [qs, qubits (max 0 {a})])",
                lambda: f"power {self._pick('0123')} {steps()}",
                lambda: f"{self._pick(['twice', 'again'])} {steps()}",
                lambda: rf"\qs -> let (xs, ys) = splitAt {a} qs in {steps()} xs ++ {steps()} ys",
                lambda: rf"\qs -> let {go} {n} qs = {steps(n)} qs in {go} {a} ({go} 1 qs)",
                lambda: (
                    rf"\qs -> let {go} k qs = ({self._recursion(go, numbers, 0)}) in {go} {a} qs"
                ),
                lambda: "doubled" if len(numbers) == 1 else steps(),
            ]
        )()

    def _recursion(self, name, numbers, depth):
        def steps():
            return self._steps(numbers, depth) if self._chance.random() < 0.4 else "id"

        front = self._pick(["", "", "|0> :: "])
        if self._chance.random() < 0.5:
            base = self._pick(["k <= 0", "k <= 1", "k < 0"])
            again = f"{name} (k - 1) ({steps()} qs)"
            return f"if {base} then {steps()} qs else {front}{steps()} ({again})"
        again = f"{steps()} ({name} {self._pick(['k', 'k', '(k + 1)'])} rest)"
        return f"case qs of [] -> {steps()} []; q :: rest -> {front}q :: {again}"
