"""Forms from other languages that the grammar refuses, and what to write in their place.

A form is a regular expression over a window of tokens around the refused one. In the window,
tokens are set apart by one space, or by a line break where the text has one. `‸` marks the refused
token, and `¶` a later token in the first column. The first form that matches is the one reported.
"""

import re
from typing import NamedTuple

from lambdaq.syntax.lexer import DECLARATION_KEYWORDS, KEYWORDS, NAME, RESERVED


class ForeignForm(NamedTuple):
    """In `pattern`, a space is any gap, `WORD` a name, and the group `at` the text to underline.

    The texts may name other groups, in braces. A form that can run over several declarations, as a
    comment can, `ends` at a match of that expression.
    """

    pattern: str
    message: str
    advice: str
    ends: str = ""


_KEYWORD = "|".join(sorted(KEYWORDS | DECLARATION_KEYWORDS))
_OPERATOR = r"(?:[-+*/^<>]|[=!<>]=|\+\+|::|&&|\|\||>>)"
_COMMENT = "a comment is `-- to the end of the line`, or `{{- between these -}}`"
_FUNCTION = "write a function as `\\x -> …`"
_DEFINITION = "define a function as `name x y = …`. Its result is the value of that expression"
_CASE = "write `case x of`, and then each `pattern -> result` on an indented line of its own"
_STEPS = "name each result, as in `let a = H q; b = X a in measure b`, or write `q |> H |> X`"
_GATES = "a gate is a function that takes qubits and gives them back: `main = CNOT (H |0>, |0>)`"
_LOOP = "use the function `for`, as in `qs |> for (range 0 n) (\\k -> at k H)`, or `map f xs`"
_IF = "write `if c then a else b`. Both branches are needed, and `else if` makes a chain"
_BITS = "on bits write `a && b`, `a || b`, `xor a b` and `not a`"
_TUPLE = "a tuple goes in brackets: `(a, b)`"
_IMPORT = (
    "`import a.b` brings in all of the file `a/b.lq`, `import a.b (f, g)` only those, "
    "and `import a.b as B` each as `B.name`"
)

_COMMENTS = (
    ForeignForm(r"‸#", "`#` does not start a comment", _COMMENT),
    ForeignForm(r"(?:^|¶|\S*\n)‸//", "`//` does not start a comment", _COMMENT),
    ForeignForm("‸//", "lambdaQ has no `//`", "a comment starts with `--`, and `div a b` divides"),
    ForeignForm(r"(?P<at>‸/ \*\*?|/ ‸\*\*?)", "`/*` does not start a comment", _COMMENT, r"\*/"),
    ForeignForm(
        r"(?P<at>‸\( \*\*?|\( ‸\*\*|\( \* (?!‸\S+ \))‸\S+)",
        "`(*` does not start a comment",
        _COMMENT,
        r"\*\)",
    ),
    ForeignForm(r'(?P<at>‸""|"" ‸"\S*)', "lambdaQ has no text in triple quotes", _COMMENT, '"""'),
    ForeignForm(
        "‸—",
        "a dash does not start a comment",
        "write two hyphens, `--`, which a word processor turns into this dash",
    ),
)

_DECLARATIONS = (
    ForeignForm(
        "^(?P<at>OPENQASM) .*‸;",
        "this is OpenQASM, and not lambdaQ",
        "save it as a `.qasm` file, which `lambdaq convert` turns into source",
        r"\s*\Z",
    ),
    ForeignForm(
        "^(?P<at>from|import) ‸?(?:qiskit|cirq|pennylane).*",
        "a lambdaQ program cannot import a Python library",
        f"the gates need no import, and {_GATES}",
    ),
    ForeignForm(
        "^(?P<at>from|import) (?:numpy|math|cmath).*",
        "a lambdaQ program cannot import a Python library",
        "`pi`, `sqrt`, `exp`, `sin` and the like need no import",
    ),
    ForeignForm(
        "^(?P<at>from|open|include|using) .*", "this is not how a file is imported", _IMPORT
    ),
    ForeignForm(r'^import (?:.* )?‸(?:"\S*|/)', "an import names its file with dots", _IMPORT),
    ForeignForm(
        "^import (?P<at>qualified) .*",
        "an import needs no `qualified`",
        "`import a.b as B` brings in `B.name`, and nothing unqualified",
    ),
    ForeignForm("^import .* ‸hiding", "an import cannot leave names out", _IMPORT),
    ForeignForm(
        r"^import (?:.* as \S+ ‸\(|.*\) ‸as)",
        "an import has a qualifier or a list of names, and not both",
        "for both, import the file twice: `import a.b as B` and `import a.b (f, g)`",
    ),
    ForeignForm(r"^import .*\( .*WORD ‸as", "an imported name cannot be changed", _IMPORT),
    ForeignForm(
        r"^import .* as (?:\S+ )?‸\S*",
        "a qualifier is one capitalised name",
        "write `import a.b as B`, and then `B.name`",
    ),
    ForeignForm(
        "^(?P<at>module|namespace) [A-Z].*",
        "a file needs no heading",
        "leave this out: every file is a module, and `import` names it by its path",
    ),
    ForeignForm(
        "^(?P<at>class|instance) [A-Z].*",
        "lambdaQ has no classes",
        "declare a type with `data`, and write functions that take it",
    ),
    ForeignForm(
        "^(?P<at>def|fn|func|function|operation) WORD .*",
        "a definition starts with its own name",
        _DEFINITION,
    ),
    ForeignForm(
        "(?:^|¶)‸let",
        "a definition starts with its own name",
        "a top-level definition needs no `let`: write `name x = …`. "
        "If this line continues the one above, indent it",
    ),
    ForeignForm(
        "^WORD ‸::", "`::` puts an item on a list", "a signature has one colon: `name : Type`"
    ),
    ForeignForm(
        r"^(?P<word>WORD) : [^=]*\n(?P<at>(?P=word)) [^=]*‸=",
        "this line is indented, so it continues the signature",
        "start the definition of `{word}` in the first column",
    ),
    ForeignForm(
        r"^WORD (?:: [^=]*‸=|[^=]*\) ‸(?::|->))",
        "a definition cannot state its type in its heading",
        "put the signature, `name : Type`, on a line of its own above `name x = …`",
    ),
    ForeignForm(
        r"^(?:WORD ‸,|‸\( WORD ,) [^=]* =",
        "a top-level definition has one name",
        "take a tuple apart where it is used: `let (a, b) = pair in …`",
    ),
    ForeignForm(
        r"^(?P<at>print|putStrLn) [^=]*‸",
        "a file holds only declarations",
        "what `lambdaq run` shows is the value of `main`: write `main = …`",
    ),
)

_RESERVED_WORDS = (
    ForeignForm(
        "(?:^|¶)‸fun WORD",
        "`fun` is reserved, and a definition starts with its own name",
        "a top-level definition needs no `let` or `fun`: write `name x = …`. "
        "If this line continues the one above, indent it",
    ),
    ForeignForm(
        r"(?<![\\] )‸fun (?![)\],])(?:(?!=|in )\S+ )+->",
        "`fun` is reserved, and starts no function",
        _FUNCTION,
    ),
    ForeignForm(
        r"(?:=|…) .*(?<!let )(?<!= )‸where (?:(?!in )\S+ )+=",
        "`where` is reserved, and binds no names",
        "bind local names first, with `let … in`",
    ),
    ForeignForm(
        rf"(?:‸|‸\. )(?P<at>(?P<word>{'|'.join(sorted(RESERVED))}))",
        "`{word}` is a reserved word, so it cannot be a name",
        "choose another, such as `{word}'`",
    ),
)

_TYPES = (
    ForeignForm(
        "(?:^data|…) .*‸deriving",
        "lambdaQ has no `deriving`",
        "leave it out: every classical type can be compared and shown",
    ),
    ForeignForm(
        r"^(?:data|type) .* ‸\{",
        "lambdaQ has no records",
        "fields have no names: write `data Point = Point Int Int`, or use a tuple",
    ),
    ForeignForm(
        r"^(?:type (?:‸WORD =.* |.* ‸)\||(?:data|type) .* ‸of)",
        "this is not how constructors are declared",
        "write `data Tree = Leaf | Node Tree Tree`. `type` only gives a type another name",
    ),
    ForeignForm(
        "^import .*‸exposing", "`exposing` is not needed", "write `import file (name, Type)`"
    ),
    ForeignForm("^type ‸alias", "`alias` is not needed", "write `type Pair = (Qubit, Qubit)`"),
    ForeignForm(
        "^(?:data|type) ‸WORD",
        "the name of a type is capitalised",
        "write `data Colour = Red | Green`, or `type Pair = (Qubit, Qubit)`",
    ),
    ForeignForm(
        r"^(?:WORD :|data|type) .*‸[*⊗]",
        "types are not multiplied",
        "a pair is written `(Qubit, Qubit)`",
    ),
    ForeignForm(
        r"^(?:WORD :|data|type) .*(?:‸list|‸array|list ‸\[|‸<|\[ ‸[\d\]]\S*)",
        "this is not how a list type is written",
        "write `[Qubit]`, or with its length `[Qubit; 3]`",
    ),
    ForeignForm(
        r"^(?:WORD :|data|type) .*(?:‸['∀]|(?P<at>forall) .*)",
        "a type variable needs no mark",
        "any name in lower case is one: `a -> a`",
    ),
    ForeignForm(
        r"‸% \S+ ->",
        "an arrow needs no multiplicity",
        "write `->`: every function uses each of its qubits exactly once",
    ),
    ForeignForm(
        r"let (?:.*(?:; |\n))?WORD (?P<at>:) (?:[(\[] )*[A-Z][^=]*‸",
        "a binding of a `let` has no signature",
        "leave the type to inference, or put it before the `=`: `let n : Int = 3`",
    ),
)

_CONTROL = (
    ForeignForm(
        r"(?P<at>match|switch|function) (?!=).*‸(?:\||->|:|\{)",
        "lambdaQ matches patterns with `case`",
        _CASE,
    ),
    ForeignForm(
        r"of (?:.*\n|.*-> [^\n]*)?‸\| (?:\S+ ){1,8}->", "the arms of a `case` have no bar", _CASE
    ),
    ForeignForm(
        r'of .*‸(?:\| [\dA-Z"]\S* )+->',
        "an arm has only one pattern",
        "write an arm for each, or let a last `_` stand for the rest",
    ),
    ForeignForm(
        r"(?:(?:of |; |\S*\n)‸\|\S+[>⟩] ->|^WORD [^=]*‸\|\S+[>⟩] [^=]*=)",
        "a ket is not a pattern",
        "branch on `measure q`, or without measuring: `qif q then … else …`",
    ),
    ForeignForm(
        r"(?:(?:^[^=]*|of .*)‸\| .*(?:=|->)|of .*‸(?:when|if) [^\n;]*->)",
        "lambdaQ has no guards",
        "write `if n == 0 then … else …` on the right side",
    ),
    ForeignForm(
        r"(?:^|\\ |(?:of |; |\S*\n)(?=[A-Z]))(?:(?!=|->)\S+ )*‸- \d\S* (?:\S+ )*?(?:=|->)",
        "a negative number needs brackets here",
        "write it as in `f (-1) = …` or `Step (-1) -> …`",
    ),
    ForeignForm(
        r"\[ [^\]]*(?:‸\| .*<-|(?P<at>for) .*‸in)",
        "lambdaQ has no comprehensions",
        "write `map (\\x -> …) xs`, and choose items with `filter`",
    ),
    ForeignForm("(?P<at>for|while) (?!=).*‸(?:in|:|=|\\{)", "lambdaQ has no loops", _LOOP),
    ForeignForm(r"(?P<at>do) (?:.* )?‸(?:let|<-|\{|;)", "lambdaQ has no `do`", _STEPS),
    ForeignForm("(?P<at>‸<-|>> ‸=|‸: =|: ‸=)", "a result is bound with `let … in`", _STEPS),
    ForeignForm(
        "(?P<at>and) (?:WORD )+‸=",
        "bindings are not joined by `and`",
        "put each on a line of its own, or `;` between them",
    ),
    ForeignForm(
        r"let .*\n(?:(?!(?:in|if|then|else|=) )\S+[^\S\n])+‸=",
        "this line is indented further than the binding above, so it continues that one",
        "line the bindings of a `let` up under the first. To compare, write `==`",
    ),
    ForeignForm("(?P<at>elif|elsif|elseif) .*‸(?:then|:)", "this is not a keyword", _IF),
    ForeignForm(r"if (?:(?!then )\S+ )+‸[:{]", "a condition is followed by `then`", _IF),
    ForeignForm(
        r"(?:‸if (?:(?!then )\S+ )+else|(?P<at>\?) .*‸:)", "the condition comes first", _IF
    ),
    ForeignForm(
        r"(?:\[ [^\]]*‸;)", "`;` does not separate the items of a list", "use commas: `[1, 2, 3]`"
    ),
    ForeignForm(r"‸;(?: ;)*(?:$|(?= ¶))", "nothing ends a declaration", "leave out the `;`"),
    ForeignForm(
        "‸;", "`;` only separates the bindings of a `let`, or the arms of a `case`", _STEPS
    ),
    ForeignForm(
        r"(?:of|then|else|let) ‸\{", "braces do not make a block", "indent its lines instead"
    ),
    ForeignForm(
        r"‸\{", "lambdaQ has no braces", "data goes in a tuple `(a, b)` or a list `[a, b]`"
    ),
)

_FUNCTIONS = (
    ForeignForm(
        r"(?P<at>lambda) (?:[^=]* )?(?:: .*‸\S*|‸(?::|,|->))", "lambdaQ has no `lambda`", _FUNCTION
    ),
    ForeignForm(r"λ\w* (?:WORD )*‸(?:\.|->|=>)", "`λ` is an ordinary name here", _FUNCTION),
    ForeignForm(r"\\ (?:\S+ ){1,8}‸[.,]", "the parameters of a function end with `->`", _FUNCTION),
    ForeignForm(r"(?:\\|of) .*‸=>", "`=>` only follows a constraint", "write `->`"),
    ForeignForm(r"[=(] (?:WORD|\( [^()]*\)) ‸(?:->|=>)", "a function starts with `\\`", _FUNCTION),
    ForeignForm(
        rf"\( (?:{_OPERATOR} ‸\S+ \)|‸{_OPERATOR} (?:\S+ )?\)|\S+ {_OPERATOR} ‸\))",
        "an operator needs both of its operands",
        "write a function, such as `\\x -> x + 1`. Only `(+) (-) (*) (/) (^)` stand alone",
    ),
    ForeignForm(
        r"WORD \( (?:[^()]* , )?WORD ‸=",
        "arguments have no names",
        "give them in order, with spaces between: `Rx 0.5 q`. To compare, write `==`",
    ),
    ForeignForm(
        r"(?:‸\$|‸@ @|< ‸\|)",
        "lambdaQ has no operator for a call",
        "write `f (g x)`, or `x |> g |> f`",
    ),
    ForeignForm("‸`", "a function cannot go between its arguments", "put it first: `mod a b`"),
)

_DOTS = (
    ForeignForm(
        r"‸\. \.(?: \.)?",
        "lambdaQ has no `..`",
        "`range 1 6` is `[1, 2, 3, 4, 5]`. For a part still to be written, put `?`",
    ),
    ForeignForm(
        rf"{_OPERATOR} ‸\. (?!\d+(?!\S))\S+",
        "operators have no dot",
        "`+ - * /` serve every number",
    ),
    ForeignForm(
        r"(?:\d\S* ‸\.|‸\. \d\S*)", "a point needs a digit on each side", "write `0.5` or `1.0`"
    ),
    ForeignForm(
        r"(?:np|numpy|math|cmath) ‸\. WORD",
        "names have no prefix",
        "the built-in names stand alone, as in `pi`, `sqrt 2` and `map f xs`",
    ),
    ForeignForm(
        r"(?:^|= )WORD ‸\. WORD \(", "lambdaQ has no methods, and no circuit to add to", _GATES
    ),
    ForeignForm(
        r"‸[.∘]",
        "lambdaQ has no `.` between values",
        "`g >> f` applies `g` and then `f`. A function goes before its argument: `measure q`. "
        "After `import a.b as B`, write `B.name` without spaces",
    ),
)

_OPERATORS = (
    ForeignForm(r"(?:‸/=|< ‸>|‸! ==|!= ‸=)", "this is not how to say unequal", "write `!=`"),
    ForeignForm("== ‸=", "this is not how to say equal", "write `==`"),
    ForeignForm(
        r"[-+*] ‸=|‸[-+*] =",
        "a variable cannot be changed",
        "bind the name again: `let n = n + 1 in …`",
    ),
    ForeignForm(r"‸\*\*", "lambdaQ has no `**`", "write `^` for a power"),
    ForeignForm("‸%", "lambdaQ has no `%`", "write `mod a b`"),
    ForeignForm("‸√", "lambdaQ has no `√`", "write `sqrt 2`"),
    ForeignForm("‸†", "lambdaQ has no `†`", "write `adjoint u`"),
    ForeignForm("< ‸<", "lambdaQ has no `<<`", "compose with `g >> f`, and shift with `n * 2 ^ k`"),
    ForeignForm(r"‸: \+", "lambdaQ has no `:+`", "a complex number is written `1 + 2i`"),
    ForeignForm(
        r"(?:‸! !|\[ (?:\S+ )?‸:)",
        "a list has no index",
        "take it apart with a pattern, `let [a, b] = qs`, or with `splitAt`",
    ),
    ForeignForm("‸[!~&¬∧∨⊕]", "this is not an operator of lambdaQ", _BITS),
    ForeignForm(
        r"^[^=]*‸@",
        "a pattern cannot be given a name",
        "name the parameter, and take it apart with `let` or `case`",
    ),
    ForeignForm("‸@", "lambdaQ has no `@`", "`++` joins lists, and `matmul` multiplies matrices"),
    ForeignForm(
        "‸⊗",
        "lambdaQ has no `⊗`",
        "qubits side by side are a tuple, `(a, b)`, and `kron` multiplies matrices",
    ),
    ForeignForm(
        r"(?:‸[<⟨] \S+ \|\S*|‸\| (?:\S+ ){1,3}[>⟩])",
        "this is not a ket",
        "kets are `|0> |1> |+> |-> |i> |-i>`, and `|01+>` for several. `encode 3 5` is `|101>`",
    ),
    ForeignForm(
        r"(?:^|(?:[A-Z]\S*|[=(\[,*]) )‸\| [-+01i]+",
        "this ket is not closed",
        "end it with `>`, as in `|0>`",
    ),
    ForeignForm(r"‸\|", "`|` only separates the constructors of a `data` type", _BITS),
    ForeignForm("‸['‘’]", "single quotes do not make text", 'write `"text"`'),
    ForeignForm("‸-o", "`-o` is the one-shot arrow", "to subtract `o`, write `- o`"),
    ForeignForm(
        r"‸: (?P<word>WORD) [)\],=]",
        "after one colon, `{word}` would be a type variable",
        "`(x :: xs)` is a list's first item and the rest. A type is given as in `(q : Qubit)` or "
        "`(x : a)`, with spaces",
    ),
    ForeignForm(
        r"(?:‸:|(?P<at>:) \[ ‸\S+)",
        "`:` is followed by a type",
        "`::` puts an item on a list. A type goes in brackets with its value: `(x : Int)`",
    ),
    ForeignForm(r"(?:^|= |-> |let |in )[^()\[\]]*‸,", "a comma belongs in brackets", _TUPLE),
    ForeignForm(
        f"‸ ?(?P<word>{_KEYWORD}) =",
        "`{word}` is a keyword, so it cannot be a name",
        "choose another, such as `{word}'`",
    ),
)

FOREIGN_FORMS = (
    *_COMMENTS,
    *_DECLARATIONS,
    *_RESERVED_WORDS,
    *_TYPES,
    *_CONTROL,
    *_FUNCTIONS,
    *_DOTS,
    *_OPERATORS,
)


def names_meant(text: str) -> set[str]:
    """What a declaration with a syntax error would declare in the language that it came from."""
    introduced = rf"(?:def|fn|func|function|operation|fun|let(?:\s+rec)?)\s+({NAME})"
    imported = r"from\s+\S+\s+import\s(.*)"
    several = rf"\(?({NAME}\s*,[^=\r\n]*)="
    found = re.findall(rf"(?:^|\r)(?:{introduced}|{imported}|{several})", text, re.MULTILINE)
    return {name for groups in found for name in re.findall(NAME, " ".join(groups))}
