"""Small changes to a generated program, most of which copy or drop a variable."""

import re
from typing import NamedTuple

from soundness.model import QUBIT

# Each stands in for one use of `{x}`, and has its type. No generated name has a prime.
COPIES = [
    "let _ = discard {x} in {x}",
    "let (y', z') = ({x}, {x}); _ = discard z' in y'",
    "let (y', z') = copy' {x}; _ = discard z' in y'",
    "let (y', z') = declaredCopy' {x}; _ = discard z' in y'",
    "let g' u' = (u', u'); (y', z') = g' {x}; _ = discard z' in y'",
    "let [y', z'] = replicate 2 {x}; _ = discard z' in y'",
    "let [y', z'] = map (\\_ -> {x}) [0, 1]; _ = discard z' in y'",
    "let g' () = {x}; _ = discard (g' ()) in g' ()",
    "let g' = (\\() -> {x}) >> id; _ = discard (g' ()) in g' ()",
    "let g' = pair' {x}; _ = discard (g' 0) in fst (g' 0)",
    "let g' n' = if n' == 0 then {x} else (let _ = discard {x} in g' 0) in g' 1",
    "let b' = Box (\\() -> {x}); Box g' = b'; Box h' = b'; _ = discard (g' ()) in h' ()",
    "let b' = Later (\\_ -> {x}); Later g' = b'; _ = discard b' in g' 0",
    "let _ = 0 && (let _ = discard {x} in 1) in {x}",
    "let (y', z') = share {x}; k' u' = (let _ = discard u' in 2); _ = k' z' + k' z' in y'",
]
# Each makes `z'` with `share`, and then fails to use it on the path that is taken.
_LOSSES = [
    "_ = z'",
    "z' = 0",
    "_ = fst (0, z')",
    "_ = ignore' z'",
    "_ = length [z']",
    "_ = pair' z'",
    "g' () = z'",
    "g' u' = 0; _ = g' z'",
    "Box _ = Box z'",
    "_ = if 1 then () else discard z'",
    '_ = if 1 then () else fail ""',
    "_ = (case Yes z' of Yes _ -> 0; No -> 1)",
    "_ = when 0 (\\() -> discard z') ()",
    '_ = 0 && fail ""',
    'g\' () = fail ""',
    "g' () = ?",
    "_ = 0 && ?",
]
_SHARED = [f"let (y', z') = share {{x}}; {loss} in y'" for loss in _LOSSES]
HOLES = [template for template in _SHARED if "?" in template]
DROPS = [template for template in _SHARED if "?" not in template]
# Each term lacks a variable, in a sum that is found to be of qubits only after `g'` is checked.
UNDECIDED = (
    "let (y', z') = share {x}; "
    "(t', r') = (\\k' -> let g' u' w' = 0.6 * k' |0> u' + 0.8 * k' |1> w' in g' y' z') pair'; "
    "_ = discard t' in r'"
)
_HELPERS = """
copy' x = (x, x)
declaredCopy' : Classical a => a -> (a, a)
declaredCopy' x = (x, x)
ignore' x = ()
pair' x y = (x, y)
peek' x = let (y, z) = share x; _ = discard z in y
"""


class Mutant(NamedTuple):
    text: str
    must_be_refused: bool = False


def with_template(text, start, end, template, use):
    return f"{text[:start]}({template.format(x=use)}){text[end:]}{_HELPERS}"


def _uses_in(module):
    """Where each local variable is mentioned, in the library too, and what else is in scope."""
    return {
        declared.locate(use.span): list(names.visible_at(use))
        for name, declared in module.outline.definitions.items()
        for names in [module.result(name).checked.typed.names]
        for use in names.locals
    }


def mutants(generator, module):
    chance, text, types = generator.chance, module.source.text, generator.types
    uses = _uses_in(module)
    linear = [use for use in uses if use.text in types and QUBIT in types[use.text].leaves]
    for templates in (COPIES, [*DROPS, UNDECIDED]):
        # Without the annotation, it might be polymorphic and never be given a qubit.
        use = chance.choice(linear)
        stated = f"({use.text} : {types[use.text]})"
        changed = with_template(text, use.start, use.end, chance.choice(templates), stated)
        yield Mutant(changed, must_be_refused=True)
        for use in (chance.choice(linear), chance.choice(list(uses))):
            template = chance.choice([*templates, *HOLES])
            yield Mutant(with_template(text, use.start, use.end, template, use.text))
    for use in chance.choices(linear, k=3):
        yield Mutant(_slip(generator, text, use, uses[use]))
    # A measurement where a gate was, which may be inside a unitary.
    if gates := list(re.finditer(r"\b(X|Y|Z|H|S|SX|Tdg|id)\b", text)):
        gate = chance.choice(gates)
        yield Mutant(f"{text[: gate.start()]}peek'{text[gate.end() :]}{_HELPERS}")


def _slip(generator, text, use, visible):
    """Writes a hole, a new value or another variable of its type in the place of a use."""
    chance, type_ = generator.chance, generator.types[use.text]
    others = [name for name in visible if name != use.text and generator.types.get(name) == type_]
    if type_ == QUBIT and chance.random() < 0.2:
        # Its pattern becomes a wildcard, and it is used nowhere.
        return re.sub(rf"\b{use.text}\b", "|0>", re.sub(rf"\b{use.text}\b", "_", text, count=1))
    other = chance.choice([*others[:2], "?", "|0>" if type_ == QUBIT else "?"])
    return f"{text[: use.start]}{other}{text[use.end :]}"
