"""Forms from Haskell, OCaml, Python and Qiskit either work, or get one error with advice."""

import random
import re

import pytest
from support import findings, module_of, program

import lambdaq
from lambdaq.checker.types.symbols import Symbol
from lambdaq.syntax.foreign.refused_forms import FOREIGN_FORMS
from lambdaq.workspace.reachability import errors_reached_from

# A first attempt, the text that is underlined, and a part of the advice.
ATTEMPTS = [
    ("f q = Rx(0.5, q)", "(0.5, q)", "`Rx 0.5 q`"),
    ("f q = U(1, 2, 3, q)", "(1, 2, 3, q)", "`U 1 2 3 q`"),
    ("f a b = CNOT a b", "CNOT a b", "`CNOT (a, b)`"),
    ("f a b = CP(0.5, a, b)", "(0.5, a, b)", "`CP 0.5 (a, b)`"),
    ("f a b = cx(a, b)", "cx", "`CNOT (control, target)`"),
    ("f a b = cx a b", "cx", "`CNOT (control, target)`"),
    ("f q = h(q)", "h", "`H`"),
    ("f q = rx(0.5, q)", "rx", "`Rx`"),
    ("f q = Hadamard q", "Hadamard", "`H`"),
    ("f : [Qubit] -> Qubit\nf qs = H qs[0]", "qs[0]", "`let [a, b] = qs`"),
    ("f : [Qubit] -> Qubit\nf qs = H(qs[0])", "qs[0]", "`let [a, b] = qs`"),
    ("f xs = xs[1:]", ":", "`let [a, b] = qs`"),
    ("main = let xs = [1, 2] in xs[0]", "xs[0]", "`let [a, b] = qs`"),
    ("main = let xs = [1, 2] in xs !! 0", "!", "`let [a, b] = qs`"),
    ('main = "a" ++ "b"', '"a"', "`join"),
    ('main = "a" + "b"', '"a"', "`join"),
    ('main = "a" ^ "b"', '"a"', "`join"),
    ("main = [1] + [2]", "[1]", "`++`"),
    ("main = [1] @ [2]", "@", "`++`"),
    ("data C = R | G deriving Show", "deriving", "leave it out: every"),
    ("data C = R | G deriving (Show, Eq)\nmain = R", "deriving", "leave it out: every"),
    ("data C = R | G\n  deriving (Eq)\nmain = R", "deriving", "leave it out: every"),
    ("data P = P { x :: Int, y :: Int }\nmain = P 1 2", "{", "`data Point = Point Int Int`"),
    ("type color = Red | Green\nmain = Red", "color", "`type`"),
    ("type Color = Red | Green\nmain = Red", "|", "`type`"),
    ("data T = Leaf | Node of T * T", "of", "`type`"),
    ("from qiskit import QuantumCircuit", "from", "`main = CNOT (H |0>, |0>)`"),
    (
        "from qiskit import QuantumCircuit\nqc = QuantumCircuit(2)",
        "from",
        "`main = CNOT (H |0>, |0>)`",
    ),
    ("import qiskit", "import qiskit", "imports are looked for"),
    ("import qualified Data.Map as M", "qualified", "`import a.b as B`"),
    ("import gates hiding (f)", "hiding", "`import a.b (f, g)`"),
    ("import gates as G (f)", "(", "import the file twice"),
    ("import gates (f) as G", "as", "import the file twice"),
    ("import gates (f as g)", "as", "`import a.b as B`"),
    ("import gates as g", "g", "`B.name`"),
    ("import gates as G.H", "G.H", "`B.name`"),
    ("import gates as", "as", "`B.name`"),
    ("module Main where\nmain = 1", "module", "`import`"),
    ("open List\nmain = 1", "open", "`import a.b`"),
    ("qc = QuantumCircuit(2, 2)", "QuantumCircuit", "`main = CNOT (H |0>, |0>)`"),
    ("qc.h(0)", ".", "`main = CNOT (H |0>, |0>)`"),
    ("main = qc.h(0)", ".", "`main = CNOT (H |0>, |0>)`"),
    ("f q = q.measure()", ".", "`main = CNOT (H |0>, |0>)`"),
    ("f -1 = 0", "-", "`f (-1) = …`"),
    ("data T = A Int\nf t = case t of A -1 -> 0; _ -> 1", "-", "`Step (-1) -> …`"),
    ("main = not 1 and 0", "and", "`a && b`"),
    ("f a b = a and b", "and", "`a && b`"),
    ("f a b = measure a or measure b", "or", "`a || b`"),
    ("main = 7 mod 2", "mod", "`mod a b`"),
    ("main = 7 `mod` 2", "`", "`mod a b`"),
    ("main = 7 % 2", "%", "`mod a b`"),
    ("main = 7 // 2", "//", "`--`"),
    ("main = 2 ** 3", "**", "`^`"),
    ("main = 1 /= 2", "/=", "`!=`"),
    ("main = 1 <> 2", ">", "`!=`"),
    ("main = 1 === 2", "=", "`==`"),
    ("main = 1 & 0", "&", "`a && b`"),
    ("main = 1 | 0", "|", "`a && b`"),
    ("main = !1", "!", "`a && b`"),
    ("main = ~1", "~", "`a && b`"),
    ("main = 1 << 2", "<", "`n * 2 ^ k`"),
    ("main = 1j", "1j", "`i`"),
    ("main = 0.5 + 0.5j", "0.5j", "`i`"),
    ("main = 0 :+ 1", ":", "`1 + 2i`"),
    ("main = 2pi", "2pi", "`* pi`"),
    ("main = .5", ".", "`0.5`"),
    ("main = 1.", ".", "`0.5`"),
    ("main = 1.0 +. 2.0", ".", "`+ - * /`"),
    ("main = 0x1F", "0x1F", "`toInt [1, 0, 1]`"),
    ("main = 1_000", "1_000", "`toInt [1, 0, 1]`"),
    ("main = 0b101", "0b101", "`toInt [1, 0, 1]`"),
    ("f : qubit -> qubit\nf q = H q", "f", "`Qubit`"),
    ("f : qubit -> bit\nf q = measure (H q)", "f", "`Qubit`"),
    ("f : int -> int\nf n = n + 1", "f", "`Int`"),
    ("f : Qubit * Qubit -> Qubit * Qubit\nf p = CNOT p", "*", "`(Qubit, Qubit)`"),
    ("f : int list -> int\nf xs = sum xs", "list", "`[Qubit]`"),
    ("f : 'a -> 'a\nf x = x", "'", "`a -> a`"),
    ("f : List Int -> Int\nf xs = sum xs", "List", "`a`"),
    ("f : list[int] -> int\nf xs = sum xs", "[", "`[Qubit]`"),
    ("main = Just 1", "Just", "`data Maybe a = Nothing | Just a`"),
    ("main : IO ()\nmain = print 1", "IO", "effects are inferred, so"),
    ("f : Eq a => a -> Bit\nf x = x == x", "Eq", "`Classical`"),
    ("f : forall a. a -> a\nf x = x", "forall", "`a -> a`"),
    ("f :: Int\nf = 1", "::", "`name : Type`"),
    ("f :: Qubit -> Qubit\nf q = H q", "::", "`name : Type`"),
    ("x : Int = 1\nmain = x", "=", "`name : Type`"),
    ("f (x: Int): Int = x\nmain = f 1", ":", "`name : Type`"),
    ("f n\n  | n == 0 = 1\n  | otherwise = 2\nmain = f 1", "|", "`if n == 0 then … else …`"),
    ("main = do\n  q <- new 0\n  return (measure q)", "do", "`q |> H |> X`"),
    ("main = do\n  let q = H |0>\n  measure q", "do", "`q |> H |> X`"),
    ("main = do { q <- new 0; measure q }", "do", "`q |> H |> X`"),
    ("f = H . X", ".", "`g >> f`"),
    ("f = measure . H . new", ".", "`g >> f`"),
    ("main = measure $ H |0>", "$", "`f (g x)`"),
    ("main = measure @@ H |0>", "@", "`f (g x)`"),
    ("main = measure <| H |0>", "|", "`f (g x)`"),
    ("main = [1..5]", ".", "`range 1 6`"),
    ("main = [1 .. 5]", ".", "`range 1 6`"),
    ("main = [x * 2 | x <- [1, 2]]", "|", "`map (\\x -> …) xs`"),
    ("main = [x * 2 for x in range(3)]", "for", "`map (\\x -> …) xs`"),
    ("main = range(0, 3)", "(0, 3)", "`range 0 3`"),
    ("main = [1; 2; 3]", ";", "`[1, 2, 3]`"),
    ("f x = match x with\n  | 0 -> 1\n  | _ -> 2", "match", "`case x of`"),
    ("f x = match x with 0 -> 1 | _ -> 2", "match", "`case x of`"),
    ("f x = case x of\n  | 0 -> 1\n  | _ -> 2", "|", "`case x of`"),
    ("f x = case x of\n  0 => 1\n  _ => 2", "=>", "`->`"),
    ("f x = case x of { 0 -> 1; _ -> 2 }", "{", "indent its lines instead"),
    ("f = function 0 -> 1 | _ -> 2", "function", "`case x of`"),
    ("f = fun x -> x", "fun", "`\\x -> …`"),
    ("main = map (fun x -> x + 1) [1]", "fun", "`\\x -> …`"),
    ("f = lambda x: x + 1", "lambda", "`\\x -> …`"),
    ("main = map(lambda x: x + 1, [1])", "lambda", "`\\x -> …`"),
    ("f = λx. x", ".", "`\\x -> …`"),
    ("f = λx -> x", "->", "`\\x -> …`"),
    ("f = \\x. x", ".", "`\\x -> …`"),
    ("f = \\x => x", "=>", "`->`"),
    ("f = x => x", "=>", "`\\x -> …`"),
    ("f = x -> x", "->", "`\\x -> …`"),
    ("main = 1;;", ";", "`;`"),
    ("main = 1;", ";", "`;`"),
    ("let f x = x + 1;;\nlet main = f 1;;", "let", "`let`"),
    ("main = 1\nlet f x = x\ng = f 1", "let", "`let`"),
    ("let rec f n = f n\nmain = f 1", "let", "`let`"),
    ("main = let a = 1 and b = 2 in a + b", "and", "`;`"),
    ("(* a comment *)\nmain = 1", "(* a comment *)", "`-- to the end of the line`"),
    ("main = 1 (* one *)", "(* one *)", "`-- to the end of the line`"),
    ("# a comment\nmain = 1", "#", "`-- to the end of the line`"),
    ("main = 1 # one", "#", "`-- to the end of the line`"),
    ("main =\n  # the coin\n  measure (H |0>)", "#", "`-- to the end of the line`"),
    ("// a comment\nmain = 1", "//", "`-- to the end of the line`"),
    ("/* a comment */\nmain = 1", "/* a comment */", "`-- to the end of the line`"),
    ('"""A module."""\nmain = 1', '"""A module."""', "`-- to the end of the line`"),
    ("def f(q):\n    return H(q)\nmain = f |0>", "def", "`name x y = …`"),
    ("f q = return (H q)", "return", "leave it out: the"),
    ("main =\n  q = H |0>\n  measure q", "=", "`==`"),
    ("main =\n  let q = H |0>\n  measure q", "measure", "`let`"),
    ("main =\n  let q = H |0>\n  let r = X q\n  in measure r", "let", "`let`"),
    ("f q =\n  H q\n  measure q", "measure", "`let q = H q in measure q`"),
    ("f q = H q; measure q", ";", "`q |> H |> X`"),
    ("for i in range(3):\n    print(i)", "for", "`map f xs`"),
    ("f qs = for q in qs: H(q)", "for", "`map f xs`"),
    ("f x = if x == 0: 1 else: 2", ":", "`if c then a else b`"),
    ("f x = 1 if x else 2", "if", "`if c then a else b`"),
    ("f x = if x == 0 then 1 elif x == 1 then 2 else 3", "elif", "`if c then a else b`"),
    ("f x = x ? 1 : 2", "?", "`if c then a else b`"),
    ("f b q = if b then X q", "q", "`if`"),
    ("f x = if x = 0 then 1 else 2", "=", "`==`"),
    ("f xs = case xs of\n  [] -> 0\n  x:rest -> x", ":", "`::`"),
    ("main = 1 : [2]", ":", "`::`"),
    ("main = (1 : [2])", ":", "`::`"),
    ("main = (1 :: Int)", "::", "`(x : Int)`"),
    ("fact 0 = 1\nfact n = n * fact (n - 1)", "fact", "`case`"),
    ("len [] = 0\nlen (x :: xs) = 1 + len xs", "len", "`case`"),
    ("fib 0 = 0\nfib 1 = 1\nfib n = fib (n - 1) + fib (n - 2)", "fib", "`case`"),
    ("main = 'text'", "'", '`"text"`'),
    ("main = 'a'", "'", '`"text"`'),
    ('main = f"x {1}"', 'f"x {1}"', "`show`"),
    ("main = y where y = 1", "where", "`let … in`"),
    ("main = y\n  where\n    y = 1", "where", "`let … in`"),
    ("main = y\nwhere y = 1", "where", "`let … in`"),
    ("main = True", "True", "`1`"),
    ("main = None", "None", "`data Maybe a = Nothing | Just a`"),
    ("main = map (+1) [1]", "1", "`\\x -> x + 1`"),
    ("main = map (*2) [1]", "2", "`\\x -> x + 1`"),
    ("main = map (2*) [1]", ")", "`\\x -> x + 1`"),
    ("main = filter (>0) [1]", ">", "`\\x -> x + 1`"),
    ("main = foldl (++) [] [[1]]", "++", "`\\x -> x + 1`"),
    ("main = foldr (&&) 1 [1]", "&&", "`\\x -> x + 1`"),
    ("main = len([1])", "len", "`length`"),
    ("main = head [1]", "head", "`let first :: rest = xs in …`"),
    ("main = List.map not [1]", "List.map", "`map` needs no qualifier"),
    ("f = H.X", "H.X", "`g >> f`"),
    ("main = B. bell", ".", "`B.name` without spaces"),
    ('main = putStrLn "hi"', "putStrLn", "`print`"),
    ('print("hi")', "print", "`lambdaq run`"),
    ("main = measure (|0>, |1>)", "(|0>, |1>)", "take the tuple apart"),
    ("main = measure (qubits 2)", "qubits 2", "`map`"),
    ("main = H (qubits 2)", "qubits 2", "`map`"),
    ("main = H 0", "0", "`|0>`"),
    ("main = CNOT (0, 1)", "(0, 1)", "`|0>`"),
    ("main = CNOT [|0>, |1>]", "[|0>, |1>]", "`(a, b)`"),
    ("main = H * |0>", "*", "`H q`"),
    ("main = measure H |0>", "measure H |0>", "`measure (H q)`"),
    ("main = Rx -1 |0>", "-", "`H q`"),
    ("main = Rx pi/2 |0>", "/", "`H q`"),
    ("main = sin -1", "-", "`H q`"),
    ("main = |0> ⊗ |1>", "⊗", "`(a, b)`"),
    ("main = <0|1>", "<", "`|0> |1> |+> |-> |i> |-i>`"),
    ("main = |psi>", "|", "`|0> |1> |+> |-> |i> |-i>`"),
    ("main = 1/√2", "√", "`sqrt 2`"),
    ("main = π", "π", "`pi`"),
    ("a, b = (1, 2)", ",", "`let (a, b) = pair in …`"),
    ("(a, b) = (1, 2)", "(", "`let (a, b) = pair in …`"),
    ("main = let a, b = (1, 2) in a", ",", "`(a, b)`"),
    ("n += 1", "+", "`let n = n + 1 in …`"),
    ("f a, b = a", ",", "`(a, b)`"),
    ("main = 1, 2", ",", "`(a, b)`"),
    ("main = let x = 1 in x += 1", "=", "`let n = n + 1 in …`"),
    ("main = let x := 1 in x", ":=", "`q |> H |> X`"),
    ("f xs@(x :: _) = x", "@", "`let`"),
    ("class Foo a where\n  foo :: a", "class", "`data`"),
    ('instance Show C where\n  show _ = "c"', "instance", "`data`"),
    ("main = new 0 >>= measure", ">>=", "`q |> H |> X`"),
    ("main = begin 1 end", "begin", "group with brackets"),
    ("main = {1: 2}", "{", "`(a, b)`"),
    ("f type = 1", "type", "`type'`"),
    ("main = let in = 1 in 2", "let", "`in'`"),
    ("add(a, b) = a + b\nmain = add 1 2", "add 1 2", "`add (1, 2)`"),
    ("add a b = a + b\nmain = add(1, 2)", "(1, 2)", "`add 1 2`"),
    ("main = max(1, 2)", "(1, 2)", "`max 1 2`"),
    ('main = error "no"', "error", '`fail "reason"`'),
    ("main = float(1)", "float", "`toFloat`"),
    ("main = Rx(theta=0.5) |0>", "=", "`Rx 0.5 q`"),
    ("bell = CNOT |+0>\nmain = bell()", "bell()", "`bell`"),
    ("main = 2 ^ 0.5", "0.5", "`sqrt x`"),
    ("main = e ^ (i * pi)", "e", "`exp x`"),
    ("f (x:xs) = x + sum xs", ":", "`(x :: xs)`"),
    ("f (x : others) = x + sum others", "others", "`(x :: xs)`"),
    ("f ys = case ys of\n  [] -> 0\n  (x:xs) -> x + f xs", ":", "`(x :: xs)`"),
    ("first (x:xs) = x\nmain = first [1, 2] + 1", ":", "`(x :: xs)`"),
    ("first : [Int] -> Int\nfirst (x : xs) = x", ":", "`(x :: xs)`"),
    ("f ys = case ys of\n  [] -> 0\n  (x : _) -> x", ":", "`(x :: xs)`"),
    ("main = let (a:b) = [1, 2] in a", ":", "`(x :: xs)`"),
    ("main = let xs = [2] in (1:xs)", ":", "`(x :: xs)`"),
    ("hs (q:qs) = H q :: hs qs", ":", "`(x :: xs)`"),
    ("main = 0.6|0> + 0.8|1>", "0.6|0>", "`0.6 * |0> + 0.8 * |1>`"),
    ("main = (|0> + i|1>) / sqrt(2)", "i|1>", "`*`"),
    ("main = (1/sqrt 2)(|0> + |1>)", "(1/sqrt 2)(|0> + |1>)", "`*`"),
    ("main = cos 1 |00> + sin 1 |11>", "cos 1 |00>", "`*`"),
    ("main = |0>|1>", "|0>|1>", "`|01>`"),
    ("main = map (lambda q: H(q)) (qubits 2)", "lambda", "`\\x -> …`"),
    ("main = (lambda x: x) 1", "lambda", "`\\x -> …`"),
    ("fun double x = x + x\nmain = double 2", "x", "read as λ_Q"),
    ("main = Rx(|0>, 0.5)", "(|0>, 0.5)", "`Rx 0.5 |0>`"),
    ("f a b = CP(a, b, pi)", "(a, b, pi)", "`CP pi (a, b)`"),
    ("main = 2²", "2²", "`^ 2`"),
    ("main = H |0", "|", "`>`"),
    ("main = CNOT (|+, |0>)", "|", "`>`"),
    ("f n = case n of\n  0 | 1 -> 1\n  _ -> 2", "|", "an arm for each"),
    ("f n = case n of\n  m when m > 0 -> 1\n  _ -> 2", "when", "`if n == 0"),
    ("f q = case q of |0> -> 0; |1> -> 1", "|0>", "`measure q`"),
    ("flip |0> = |1>", "|0>", "`qif q then"),
    ("main = let x:xs = [1, 2] in x", ":", "`(x :: xs)`"),
    ("f (x : xs, n) = x + n", ":", "`(x :: xs)`"),
    ("f [a, b, x:xs] = x", ":", "`(x :: xs)`"),
    ("main = let n : Int; n = 3 in n", ":", "`let n : Int = 3`"),
    ("main =\n  let f : Int -> Int\n      f x = x\n  in f 1", ":", "`let n : Int = 3`"),
    ("main =\n  let a = 1\n       b = 2\n  in a + b", "=", "line the bindings"),
    ("main : Bit\n  main = 1", "main", "first column"),
    ("f : Qubit %1 -> Qubit\nf q = q", "%", "`->`"),
    ("import lib.gates.lq", "import lib.gates.lq", "leave out the `.lq`"),
    ('import "lib/gates.lq"', '"lib/gates.lq"', "`import a.b`"),
    ("import lib/gates", "/", "`import a.b`"),
    ("main = |0> >> H", ">>", "`x |> f`"),
    ("main = sum (measureAll (qubits 2))", "measureAll (qubits 2)", "`toInt [b]`"),
    ("f n = case n of\n  m | m > 0 -> 1\n  _ -> 0", "|", "`if n == 0 then … else …`"),
    ("main = let mutable n = 1 in n", "mutable", "a variable cannot be"),
    ("main = 1 + .5", ".", "`0.5`"),
    ("main = H† |0>", "†", "`adjoint u`"),
    ("main = 1 — one", "—", "`--`"),
    ("f : Qubit[] -> Int\nf qs = measureInt qs", "]", "`[Qubit]`"),
    ("f : Qubit[3] -> Int\nf qs = measureInt qs", "3", "`[Qubit]`"),
    ("type alias Pair = (Int, Int)", "alias", "`type Pair = "),
    ("import std.states exposing (ghz)", "exposing", "`import file (name"),
    ("f = H << X", "<", "`g >> f`"),
    ("type pair = (Int, Int)", "pair", "`data Colour = Red | Green`"),
    ("data P = P int", "int", "`Int`"),
    ("f : Qubit -> Qubit\ndef f(q):\n    return H(q)", "def", "`name x y = …`"),
    ("from helpers import bell\nmain = bell", "from", "`import a.b`"),
    ("import numpy as np", "import", "`pi`"),
    ("main = np.pi", ".", "`pi`"),
    ("main = np.sqrt(2)", ".", "`pi`"),
    ("newtype N = N Int", "newtype", "`data Name = Name Int`"),
    ("f : Bool -> Bit\nf b = not b", "Bool", "`Bit` is the boolean"),
    ("f : Maybe Int -> Int\nf _ = 1", "Maybe", "`data Maybe a = Nothing | Just a`"),
    ("qc.h(0)\nqc.cx(0, 1)\nqc.measure_all()", ".", "`main = CNOT (H |0>, |0>)`"),
    ("H |0> |> measure", "|0>", "`main = …`"),
    ("f n o = n -o", "-o", "`o`"),
    ("f b = case b of True -> 1; _ -> 0", "True", "`1`"),
    ("f qs = qs[0]\nmain = f (qubits 2)", "qubits 2", "`qs[0]`"),
    ("a, b = (1, 2)\nmain = a + b", ",", "`let (a, b) = pair in …`"),
    ("f q = while measure q: H q", "while", "`map f xs`"),
    ("f q = if measure q { 1 } else { 0 }", "{", "`if c then a else b`"),
    ("f x = match x:\n  case 0: 1", "match", "`case x of`"),
    ("main = ()\nfun f x = x", "fun", "`let`"),
    ("f x = return x;", ";", "`;`"),
    ("main = let q = H |0>", "|0>", "`let`"),
    ("main = 1 !== 2", "=", "`!=`"),
    ("f q = Rx(pi / 2, H q)", "(pi / 2, H q)", "`Rx (pi / 2) (H q)`"),
    ("(* Bell pair\nmade here *)\nmain = 1", "(* Bell pair\nmade here *)", "`{- between these -}`"),
    ("/* Bell pair\nmade here */\nmain = 1", "/* Bell pair\nmade here */", "`{- between these -}`"),
    ("(** Documented. *)\nmain = 1", "(** Documented. *)", "`--"),
    ('"""\nA pair, as usual.\n"""\nmain = 1', '"""\nA pair, as usual.\n"""', "`--"),
    (
        "OPENQASM 2.0;\nqreg q[2];\nh q[0];\n",
        "OPENQASM 2.0;\nqreg q[2];\nh q[0];\n",
        "`lambdaq convert`",
    ),
    ("import Data.List", "import Data.List", "need no import"),
    ("main = let rec f n = if n == 0 then 1 else f (f 0) in f 3", "rec", "without `rec`"),
    ("f : [Qubit] -> (Qubit, Qubit)\nf qs = CNOT(qs[0], qs[1])", "qs[0]", "`at2 0 1 CNOT qs`"),
]


@pytest.mark.parametrize(("text", "place", "advice"), ATTEMPTS)
def test_a_foreign_form_is_one_error_with_advice(text, place, advice):
    (error,) = lambdaq.loads(text).diagnostics
    assert (error.severity, error.location.text) == ("error", place)
    assert advice in error.advice


def test_every_form_in_the_table_has_an_attempt():
    said = [lambdaq.loads(text).diagnostics[0] for text, _, _ in ATTEMPTS]
    wordings = {(error.message, error.advice) for error in said}
    fixed = [form for form in FOREIGN_FORMS if "(?P<word>" not in form.pattern]
    assert [h.pattern for h in fixed if (h.message, h.advice.format()) not in wordings] == []


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("main = measure(X(|0>))", "1"),
        ("main = measure(Rx(pi)(|0>))", "1"),
        ("main = CNOT(|1>, |0>)", "11"),
        ("add(a, b) = a + b\nmain = add(1, 2)", "3"),
        ("match = 2\nlambda = 3\nfor x = x\nmain = for match * lambda", "6"),
        ("data Box deriving = Box deriving\nmain = Box 2", "Box 2"),
        ("same (x : a) (n:Int) = x\nmain = same 2 3", "2"),
        ("f x’ = x' + x′\nmain = f 1 · 2 ⋅ 2 ∗ 2", "16"),
        ("main = X ∣0⟩", "1"),
        ("same : qubit -> qubit\nsame x = x\nmain = same 2", "2"),
    ],
)
def test_what_has_a_meaning_here_works(text, outcome):
    assert program(text).probabilities() == pytest.approx({outcome: 1})


@pytest.mark.parametrize(
    "call", ["Rx(pi / 2, H a) |> (\\a -> (a, b))", "CP(-1, a, b)", "CNOT (H a) b", "CZ a b"]
)
def test_a_call_written_as_advised_checks(call):
    (error,) = lambdaq.loads(f"f a b = {call}").diagnostics
    advised = re.fullmatch("write `(.*)`", error.advice)[1]
    assert findings(f"f a b = {advised}{''.join(call.partition(' |>')[1:])}") == []


def test_a_script_has_one_error_for_each_form():
    script = """
        from qiskit import QuantumCircuit
        qc = QuantumCircuit(2)
        qc.h(0)
        qc.cx(0, 1)
        print(qc)
    """
    assert findings(script) == [("syntax", "from"), ("syntax", "."), ("syntax", "print")]


@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("f q = Rx(angel, q)", ["(angel, q)", "angel"]),
        ("f q = (Rx(0.5, q), H 1)", ["(0.5, q)", "1"]),
        ("(* one *)\nmain = (1\nf = (*)", ["(* one *)", "1"]),
        ("def f(q): q\nmain = g (f 1)", ["def", "g"]),
    ],
)
def test_a_foreign_form_hides_no_other_fault(text, places):
    assert [place for _, place in findings(text)] == places


@pytest.mark.parametrize(
    "text",
    [
        "def f(q): q\nmain = f 1",
        "from a import *\nfrom b import f\nmain = f",
        "(* the\nmain thing *)",
        "main.h(0)\nmain.h(1)",
    ],
)
def test_a_definition_without_an_error_of_its_own_still_cannot_run(text):
    module = module_of(text)
    assert errors_reached_from(module, Symbol(module.key, "main"))


def test_form_mixed_at_random_give_only_diagnostics(caplog):
    chance = random.Random(0)
    for _ in range(300):
        first, second = (text for text, _, _ in chance.sample(ATTEMPTS, 2))
        text = first[: chance.randrange(len(first))] + second[chance.randrange(len(second)) :]
        for error in lambdaq.loads(text).diagnostics:
            assert 0 <= error.location.start <= error.location.end <= len(text)
    assert caplog.records == []


RESERVED_AS_A_NAME = [
    "WORD = 1",
    "WORD : Int",
    "main = 1\nWORD = 2",
    "main : Int\nWORD : Int",
    "f WORD = 1",
    "f WORD x = \\y -> y",
    "f (a :: WORD) = a",
    "f = \\WORD x -> x",
    "f = map not WORD",
    "f = WORD ++ [1]",
    "f = let WORD = 1 in 2",
    "f = let WORD x = x in 2",
    "f = let a = WORD; b = 2 in b",
    "f x = case x of [] -> 0; WORD -> 1",
    "f = (1, WORD)",
    "f = S.WORD",
    "f : [WORD] -> Int",
    "data Box WORD = Box",
    "import lib.WORD",
    "import lib (f, WORD)",
]


@pytest.mark.parametrize("word", ["as", "fun", "where"])
def test_a_reserved_word_is_called_that_wherever_it_stands(word):
    for text in RESERVED_AS_A_NAME:
        found = lambdaq.loads(text.replace("WORD", word)).diagnostics
        (error,) = (error for error in found if error.code == "syntax")
        assert error.location.text == word, text
        assert error.message.startswith(f"`{word}` is a reserved word"), text
