// The grammars, run by the same engine as in VS Code.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const registry = new Registry({
  onigLib: readFile(require.resolve("vscode-oniguruma/release/onig.wasm"))
    .then((engine) => loadWASM(engine))
    .then(() => ({ createOnigScanner, createOnigString })),
  async loadGrammar(scope) {
    const path = `../../grammars/${scope.replace("source.", "")}.tmLanguage.json`;
    return parseRawGrammar(await readFile(path, "utf8"), path);
  },
});

/** Each scope names all the tokens, in order, whose innermost scope starts with it. */
function check(title: string, language: string, text: string, wanted: Record<string, string[]>) {
  test(`${language}: ${title}`, async () => {
    const grammar = await registry.loadGrammar(`source.${language}`);
    assert.ok(grammar);
    let stack = INITIAL;
    const tokens = text.split("\n").flatMap((line) => {
      const result = grammar.tokenizeLine(line, stack);
      stack = result.ruleStack;
      return result.tokens.map(({ startIndex, endIndex, scopes }) => ({
        word: line.slice(startIndex, endIndex),
        scope: scopes.at(-1) ?? "",
      }));
    });
    const found = Object.keys(wanted).map((prefix) => [
      prefix,
      tokens.filter(({ scope }) => scope.startsWith(prefix)).map(({ word }) => word),
    ]);
    assert.deepEqual(Object.fromEntries(found), wanted);
  });
}

check("kets are not operators", "lambdaq", "f = |0> |> g |-i⟩ |+-01> |i> || |->", {
  "constant.language.ket": ["|0>", "|-i⟩", "|+-01>", "|i>", "|->"],
  "keyword.operator": ["=", "|>", "||"],
});

check("comments nest", "lambdaq", "f = {- a {- b\n-} c -} x -- y", {
  "variable.other": ["x"],
  "comment.line": ["-- y"],
});

check("a string hides a comment, and ends with its line", "lambdaq", 'f = "--\\"" x "a\n  y', {
  comment: [],
  "constant.character.escape": ['\\"'],
  "variable.other": ["x", "y"],
});

check("keywords are whole words", "lambdaq", "f = let in' = iff in qif λ then ψif else as", {
  "keyword.control": ["let", "in", "qif", "then", "else"],
  "variable.other": ["in'", "iff", "λ", "ψif"],
  invalid: ["as"],
});

check("numbers and holes", "lambdaq", "f = 3 0.5 1e-3 0.5i q1 ? ?näme _ _x", {
  "constant.numeric": ["3", "0.5", "1e-3", "0.5i"],
  "constant.language.hole": ["?", "?näme", "_"],
});

check(
  "a signature lasts until the next declaration",
  "lambdaq",
  "Φ : Classical a => (a -o T)\n  -> [Qubit]\nΦ n = T n -offset :: Leaf",
  {
    "entity.name.function": ["Φ", "Φ"],
    "entity.name.type": ["Classical", "T", "Qubit"],
    "keyword.operator.arrow": ["=>", "-o", "->"],
    "support.function.gate": ["T"],
    "variable.other.enummember": ["Leaf"],
  },
);

check("an annotation ends at its bracket", "lambdaq", "f (p : ((Bit, S), Int)) = S p", {
  "entity.name.type": ["Bit", "S", "Int"],
  "support.function.gate": ["S"],
});

check(
  "a size is arithmetic inside a type",
  "lambdaq",
  "f : (n : Int) -> [T; 2 * n - 1]\nf n (p : [S; n + 1]) = S p",
  {
    "entity.name.type": ["Int", "T", "S"],
    "constant.numeric": ["2", "1", "1"],
    "keyword.operator": [":", ":", "->", "*", "-", ":", "+", "="],
    "support.function.gate": ["S"],
  },
);

check("a half-typed type spoils no other declaration", "lambdaq", "f (p : (Bit\ng = H", {
  "entity.name.function": ["f", "g"],
  "support.function.gate": ["H"],
});

check(
  "declarations",
  "lambdaq",
  "import a.b (c)\ndata Tree a = Leaf\n  | Node (Tree a)\ntype Pair = (Bit, Bit)\ndatum = 1",
  {
    "entity.name.namespace": ["a.b"],
    "storage.type": ["data", "type"],
    "variable.other.enummember": ["Leaf", "Node"],
    "entity.name.type": ["Tree", "Tree", "Pair", "Bit", "Bit"],
    "entity.name.function": ["datum"],
  },
);

check(
  "a qualifier is no gate, and nor is what follows it",
  "lambdaq",
  "import a.b as S\nf : S.Pair\nf = S.bell S.H (S q) 0.5",
  {
    "keyword.control.import": ["import", "as"],
    "entity.name.namespace": ["a.b", "S", "S", "S", "S"],
    "entity.name.type": ["Pair"],
    "variable.other.enummember": ["H"],
    "support.function.gate": ["S"],
    invalid: [],
  },
);

check(
  "a file whose first word is fun is λ_Q",
  "lambdaq",
  "-- A coin.\n\nfun toss = / () : One .\n  a <- gate init0 (); x <-| lift a; output (p.1, true)",
  {
    "entity.name.function": ["toss"],
    "keyword.control": ["gate", "lift", "output"],
    "support.function.gate": ["init0"],
    "entity.name.type": ["One"],
    "constant.language": ["true"],
    "keyword.operator": ["=", ":", ".", "<-", "<-|", ".1"],
  },
);

check("fun elsewhere changes nothing", "lambdaq", "funny = 1\nfun f = output |0>", {
  invalid: ["fun"],
  "keyword.control": [],
  "constant.language.ket": ["|0>"],
});

check(
  "declarations share a line, and T is a type or a gate",
  "funq",
  "f : !(T -o QBit >< Bit) f u = \\x : Bit . QFTI3 $ CCR12 (T (new 0), *) {- c -} g : T -- d",
  {
    "entity.name.function": ["f", "g"],
    "variable.parameter": ["x"],
    "entity.name.type": ["T", "QBit", "Bit", "Bit", "T"],
    "support.function": ["QFTI3", "CCR12", "T", "new"],
    "comment.line": ["-- d"],
  },
);

check(
  "kets, quantum if and scalars",
  "signe",
  "had q : ∀ a . qubit\n  := if° q then e^(iπ/4) * ~- else if* ~e then ~0 else λx. pin -- c",
  {
    "entity.name.function": ["had"],
    "entity.name.type": ["qubit"],
    "keyword.control": ["if°", "then", "else", "if*", "then", "else"],
    "constant.language.ket": ["~-", "~0"],
    "constant.numeric": ["e", "iπ", "4"],
    storage: ["∀", "λ"],
    "variable.other": ["q", "a", "q", "~e", "x", "pin"],
    comment: ["-- c"],
  },
);

check(
  "gates and registers",
  "lambdaq-qasm",
  "qubit[2] q; // c\nctrl @ ry(0.5) q[0], q[1];\nh q[0];",
  {
    "storage.type": ["qubit"],
    "keyword.control": ["ctrl"],
    "support.function.gate": ["ry", "h"],
    comment: ["// c"],
  },
);
