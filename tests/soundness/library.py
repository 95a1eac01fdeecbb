"""The data types and polymorphic functions that generated programs pass their values through."""

import re

DATA = """\
data Maybe a = No | Yes a
data Box a = Box a
data Kit a = Kit (Unitary Qubit) a
data Later a = Later (Bit -o a)
data Chain a = End | Link a (Chain a)
"""

# Each definition is listed before those that it mentions.
_FUNCTIONS = [
    ("a -> (a -o b) -> b", "feed x f = apply f x"),
    ("(a -o b) -> a -> b", "apply f x = f x"),
    ("(a -> a) -> a -> a", "twice f x = f (f x)"),
    ("(a -> b -> c) -> b -> a -> c", "flip f x y = f y x"),
    ("a -> b -> (a, b)", "pair x y = (x, y)"),
    ("(a, b) -> (b, a)", "swap (x, y) = (y, x)"),
    ("(a -o c) -> (b -o d) -> (a, b) -> (c, d)", "both f g (x, y) = (f x, g y)"),
    ("a -> () -> a", "delay x = \\() -> x"),
    ("(() -o a) -> a", "force f = f ()"),
    ("(a -o b) -> Box a -> Box b", "inBox f (Box x) = Box (f x)"),
    ("(a -> b) -> Maybe a -> Maybe b", "inMaybe f m = case m of No -> No; Yes x -> Yes (f x)"),
    ("[a] -> Chain a", "chained xs = foldr Link End xs"),
    ("Chain a -> [a]", "unchained c = case c of End -> []; Link x d -> x :: unchained d"),
    (
        "(a -> a) -> Chain a -> Chain a",
        "onEven f c = case c of End -> End; Link x d -> Link (f x) (onOdd f d)",
    ),
    (
        "(a -> a) -> Chain a -> Chain a",
        "onOdd f c = case c of End -> End; Link x d -> Link x (onEven f d)",
    ),
    ("a -> a", "dephase x = let (y, z) = share x; _ = discard z in y"),
    ("Literal a => a", "coin = if measure |+> then 1 else 0"),
]


def with_library(chance, text):
    """Adds the functions that the text needs, each with or without its signature."""
    for signature, definition in _FUNCTIONS:
        name = definition.split()[0]
        if re.search(rf"\b{name}\b", text):
            declared = f"{name} : {signature}\n" if chance.random() < 0.5 else ""
            text = f"{declared}{definition}\n{text}"
    return DATA + text
