"""Files of OpenQASM 2 and 3: what they mean, what is refused, and the commands that take them."""

import json
import math

import pytest
from circuits_in import assert_same_distribution, assert_same_matrix, distribution, kept
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import library
from support import ROOT, assert_close, command, failure

import lambdaq
from lambdaq.base.source import Source, read_source
from lambdaq.conversion.sources import from_qasm

TWO = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
THREE = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
PAIR = TWO + "qreg q[2];\ncreg c[3]; // é\nx q[0];\ncx q[0], q[1];\nmeasure q[1] -> c[0];\n"


def converted(text):
    return from_qasm(Source("test.qasm", text))


def as_qiskit_reads(text):
    legacy = qasm2.LEGACY_CUSTOM_INSTRUCTIONS
    return qasm2.loads(
        text, custom_instructions=legacy, custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL
    )


def test_definitions_keep_their_names_and_parameters():
    text = f"""{TWO}
    gate tilt(theta, lambda, in) top, ctrl {{
      rz(-theta/2 + 1/2) top; barrier top, ctrl;
      cu3(-theta^2^1, sin(lambda)*pi - +ln(in), sqrt(2-lambda) + 1e+0 + .5) ctrl, top;
    }}
    gate twice(p) a, b {{ tilt(p, p/3, 2) a, b; U(0, p, asin(p/9)) b; tilt(1, -p, 3) b, a; }}
    gate nothing() a {{ }}
    gate idle(t) a {{ }}
    gate alternate(k) a {{ rx((-2)^k / 2^k) a; }}
    qreg left[1]; qreg right[2];
    twice(0.4) left[0], right; twice(1.3) right[1], left[0]; nothing left; idle(1) right;
    alternate(3) left; alternate(2) right;
    """
    assert_same_matrix(source := converted(text), as_qiskit_reads(text))
    assert "tilt : Float -> Float -> Float -> Unitary (Qubit, Qubit)" in source
    assert "tilt theta lambda in' (top, ctrl) =" in source
    assert source.count("Unitary (Qubit, Qubit)") == 2
    assert "circuit : Unitary [Qubit; 3]\ncircuit [left0, right0, right1] =" in source


def test_every_gate_that_qiskit_adds_to_the_library():
    text = TWO + "qreg q[5];\n"
    for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS:
        if gate.name != "delay":
            angles = ", ".join("3124"[: gate.num_params])
            qubits = ", ".join(f"q[{k}]" for k in (3, 0, 4, 1, 2)[: gate.num_qubits])
            text += f"{gate.name}({angles}) {qubits};\n"
    assert_same_matrix(converted(text), as_qiskit_reads(text))


def test_the_files_own_names_hide_those_that_qiskit_adds():
    text = "gate swap a { x a; } qreg p[1]; creg u[1]; swap p; measure p -> u;"
    assert kept(converted(TWO + text)).probabilities() == {"1": 1}


@pytest.mark.parametrize("qubits", ["a", "a, b, c, d"])
def test_a_gate_may_have_the_name_that_qiskit_gives_to_another(qubits):
    own = ", ".join(f"q[{k}]" for k in range(len(qubits.split())))
    text = f"{TWO} gate mcx {qubits} {{ h a; }} qreg q[4]; c3x q[0], q[1], q[2], q[3]; mcx {own};"
    circuit = QuantumCircuit(4)
    circuit.mcx([0, 1, 2], 3)
    circuit.h(0)
    assert_same_matrix(converted(text), circuit)


def test_bits_that_are_written_twice_or_never():
    text = f"""{TWO} qreg q[3]; creg a[2]; creg b[3];
    ry(1) q; measure q[0] -> a[1]; measure q[1] -> a[1]; if (a == 2) h q; if (a == 7) x q;
    measure q[2] -> b[0]; measure q[2] -> b[2];"""
    assert_same_distribution(converted(text), as_qiskit_reads(text))


def test_a_circuit_that_tests_bits_but_measures_nothing_gives_its_qubits():
    text = "qreg q[2]; creg c[3]; if (c == 0) x q[1]; if (c == 1) x q[0];"
    assert kept(converted(TWO + text)).probabilities() == {"10": 1}


def test_a_measurement_in_mid_circuit_is_exported_as_one_again():
    text = f"""{TWO} qreg q[2]; creg c[4]; ry(1) q; measure q[1] -> c[0]; cx q[1], q[0];
    measure q[0] -> c[1]; ry(1) q[1]; measure q[1] -> c[2]; h q[1]; measure q[1] -> c[3];"""
    circuit, exported = as_qiskit_reads(text), kept(converted(text)).to_qiskit()
    assert (exported.num_qubits, exported.count_ops()) == (2, circuit.count_ops())
    assert_close(distribution(exported), distribution(circuit))


def test_a_wide_condition_is_worked_out_once_until_its_bits_change():
    text = f"""{TWO} qreg q[3]; creg c[9]; ry(1) q; measure q[0] -> c[8];
    if (c == 0) h q; if (c == 256) ry(1) q; if (c == 0) measure q[1] -> c[0]; if (c == 0) x q[2];
    measure q[2] -> c[1]; if (c == 256) h q; measure q[0] -> c[2]; measure q[1] -> c[3];"""
    assert_same_distribution(source := converted(text), as_qiskit_reads(text))
    assert source.count("toInt") == 4


def test_nested_definitions_are_not_written_out():
    gates = "".join(f"gate g{k + 1}(t) a {{ g{k}(t) a; g{k}(-t) a; }}\n" for k in range(60))
    source = converted(f"{TWO} gate g0(t) a {{ rx(t) a; }} {gates} qreg q[1]; g60(1) q;")
    assert source.count("Float -> Unitary Qubit") == 61


def test_version_3_binds_parameters_in_the_order_written():
    text = "gate G(z, a) x, y { rx(z + 1) x; ctrl @ gphase(a ** 2) y; gphase(-cos(a)); }"
    text += "qubit Top; qubit[2] _q; negctrl @ inv @ pow(2) @ G(1, 2) Top, _q[1], _q[0];"
    text += "pow(0.5) @ x Top; pow(0.5) @ G(0.1, 0.2) Top, _q[0];"
    text += "ctrl(2) @ U(1, 2, 3) _q[0], _q[1], Top;"

    def gate(z, a):
        body = QuantumCircuit(2, global_phase=-math.cos(a))
        body.rx(z + 1, 0)
        body.p(a**2, 1)
        return body.to_gate()

    circuit = QuantumCircuit(3)
    for _ in range(2):
        circuit.append(gate(1, 2).inverse().control(1, ctrl_state=0, annotated=True), [0, 2, 1])
    circuit.sx(0)
    circuit.append(gate(0.1, 0.2).power(0.5), [0, 1])
    circuit.append(library.UGate(1, 2, 3).control(2, annotated=True), [1, 2, 0])
    assert_same_matrix(source := converted(THREE + text), circuit)
    assert "circuit [top, q0, q1] =" in source


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (
            "const int n = 4; qubit[n] q; output bit[n] c; x q[0];"
            "for uint k in [0:n - 3] { cx q[k], q[k + 1]; } c = measure q;",
            {"0111": 1},
        ),
        ("qubit q; bit c; for int k in [1:3] { rx(pi / 3) q; } c = measure q;", {"1": 1}),
        ("qubit q; bit c; while (c == 0) { h q; c = measure q; }", {"1": 1}),
        (
            'qubit[2] q; bit[3] c = "100"; h q[0]; c[0] = measure q[0]; c[2] ^= c[0];'
            "if (c[0:1] == 1 && !c[2]) x q[1]; else { if (c != 4) h q[1]; } c[1] = measure q[1];",
            {"100": 0.5, "011": 0.5},
        ),
        ("bit[2] c; x $3; delay[5ns] $3; box { cx $3, $1; } c[1] = measure $1;", {"10": 1}),
        ("qubit[3] q; let tail = q[1:2]; x tail; barrier;", {"110": 1}),
        ("qubit[2] q; bit c; if (!c) x q[0];", {"01": 1}),
        ("qubit[2] q; for int k in [0:3] { x q[0]; break; }", {"01": 1}),
        (
            "gate g a { for int k in [1:3] { rx(pi / 3) a; } } qubit[2] q; x q[0];"
            "ctrl @ g q[0], q[1];",
            {"11": 1},
        ),
        ("qubit[4] q; x q[1:-1];", {"1110": 1}),
        ("qubit[4] q; x q[-3:2:-1];", {"1010": 1}),
        ("qubit[3] q; bit[3] c; x q[0]; c = measure q[2:-1:0];", {"100": 1}),
        ("qubit[2] q; bit[2] c; x q[0]; c[-1:-1:0] = measure q;", {"10": 1}),
    ],
)
def test_version_3(text, wanted):
    assert_close(kept(converted(THREE + text)).probabilities(), wanted)


@pytest.mark.parametrize(
    ("condition", "holds_for"),
    [
        ("int[2](c) == 1", ["01"]),
        ("-2 == int[2](c)", ["10"]),
        ("int[2](c) == 3", ["11"]),
        ("int[2](c) != -1", ["00", "01", "10"]),
        ("int[8](c) == -1", []),
    ],
)
def test_bits_that_are_cast_to_a_signed_integer(condition, holds_for):
    text = f"qubit[2] q; bit[2] c; bit flag; h q; c = measure q; if ({condition}) flag = 1;"
    wanted = {f"{int(c in holds_for)}{c}": 0.25 for c in ("00", "01", "10", "11")}
    assert_close(kept(converted(THREE + text)).probabilities(), wanted)


def test_inputs_are_arguments_in_the_order_written():
    program = kept(converted(THREE + "input float w; input angle a; qubit q; rx(w - 2 * a) q;"))
    assert_close(program.probabilities(args=[math.pi + 2, 1]), {"1": 1})


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("example", ["teleport", "deutsch", "bit_flip_code"])
def test_our_own_exports_are_read(example, version):
    program = lambdaq.load(ROOT / "examples" / f"{example}.lq")
    wanted = program.probabilities()
    found = dict.fromkeys(wanted, 0.0)
    # The register `result` is declared last, so it is on the left.
    for outcome, probability in (
        kept(converted(program.qasm(version=version))).probabilities().items()
    ):
        found[outcome[: len(next(iter(wanted)))]] += probability
    assert_close(found, wanted)


@pytest.mark.parametrize("text", [PAIR, PAIR.replace(TWO, THREE), PAIR.partition("\n")[2]])
@pytest.mark.parametrize(
    ("encoding", "ending"), [("utf-8-sig", "\r\n"), ("utf-16", "\r"), ("cp1252", "\n")]
)
def test_any_way_of_saving_a_file(tmp_path, text, encoding, ending):
    (path := tmp_path / "pair.QASM").write_bytes(text.replace("\n", ending).encode(encoding))
    assert lambdaq.load(path).probabilities() == {"001": 1}


@pytest.mark.parametrize("header", [TWO, THREE])
def test_includes_are_beside_the_file_that_names_them(tmp_path, header):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/all.inc").write_text('include "flip.inc"; // no line break', "utf-8-sig")
    (flip := tmp_path / "lib/flip.inc").write_text("gate flip(t) a { rx(t) a; }")
    (path := tmp_path / "a.qasm").write_text(
        header + 'include "lib/all.inc"; qreg q[1]; flip(pi) q;'
    )
    assert_close(lambdaq.load(path).probabilities(), {"1": 1})
    flip.write_text("\ngate flip(t) a { oops a; }")
    fault = failure(from_qasm, read_source(path))
    assert (fault.file, fault.line, fault.location.text) == (str(flip), 2, "oops")
    flip.write_text('include "all.inc";')
    assert "includes itself" in failure(from_qasm, read_source(path)).message


@pytest.mark.parametrize(
    ("header", "text", "code", "reason"),
    [
        (TWO, "oops q;", "syntax", "'oops' is not defined"),
        (TWO, "h q[2];", "syntax", "out-of-range"),
        (TWO, "opaque magic a; gate g a { magic a; } h q; g q[0];", "syntax", "'magic' is opaque"),
        (TWO, "h q[99999999999999999999999];", "syntax", "too large"),
        (THREE, "bit c; c = oops q;", "syntax", "cannot read"),
        (TWO, "rx(1e999) q;", "syntax", "finite"),
        (TWO, "gate g(t) a { rx(1 / t) a; } g(0) q;", "syntax", "definition fails"),
        (TWO, "gate g(t) a { rx(t * 1e999) a; } g(1) q;", "syntax", "cannot be converted"),
        (TWO, 'include "absent.inc";', "syntax", "no file `absent.inc`"),
        (TWO, "qreg r[99999999999999999999];", "limit", "100,000 qubits"),
        (TWO, "qreg r[90000];" + "h r;" * 12, "limit", "1,000,000 operations"),
        (THREE, "h q[0] q[1];", "syntax", "`q` is not expected"),
        (THREE, "h q; ` x q;", "syntax", "no part of OpenQASM"),
        (THREE, "/* h q;", "syntax", "never closed"),
        (THREE, "def f() { }", "syntax", "subroutine definition cannot be converted"),
        (THREE, "int n = 1;", "syntax", "type 'int'"),
        (THREE, "bit x;", "syntax", "'x' is already defined"),
        (THREE, "h q[2];", "syntax", "out of range"),
        (THREE, "rx q;", "syntax", "takes 1 parameter"),
        (THREE, "cx q[0];", "syntax", "qubit"),
        (THREE, "cx q[0], q[0];", "syntax", "duplicate"),
        (THREE, "rx(1 / 0) q;", "syntax", "zero"),
        (THREE, "rx(9 ** 9 ** 9) q;", "syntax", "too large"),
        (THREE, "break;", "syntax", "outside loop"),
        (THREE, "bit[2] c; if (int[2](c) < 1) x q;", "syntax", "`int` in a test of equality"),
        (THREE, "bit[2] c; if (uint[1000000000](c) == 1) x q;", "limit", "100,000"),
        (THREE, "for float k in {1, 3} { rx(k / 2) q; }", "syntax", "set of integers"),
        (THREE, "bit[2] c; for int k in c { if (k) x q; }", "syntax", "set of integers"),
        (THREE, "for int k in [0:] { x q[k]; }", "syntax", "both ends"),
        (THREE, "for int k in [0:0:1] { x q[k]; }", "syntax", "step that is not 0"),
        (THREE, "for int k in [1:2] { rx(k / 2) q; break; }", "syntax", "divide its variable"),
        (THREE, "qubit[1000000000] r;", "limit", "100,000 qubits"),
        (THREE, "x $1000000000;", "limit", "100,000 qubits"),
        (THREE, "for int k in [0:1000000000] { rx(k) q; }", "limit", "1,000,000 operations"),
        (THREE, "bit c; " + "if (c) " * 41 + "x q;", "limit", "nest"),
    ],
    ids=lambda value: value[:30],
)
def test_a_refusal_has_the_line_and_the_reason(header, text, code, reason):
    fault = failure(converted, f"{header}qreg q[2];\r\nh q; // é\n{text}\nx q;\n")
    assert (fault.code, fault.line) == (code, 5)
    assert reason in fault.message


def test_an_empty_file_is_refused():
    assert "no statement" in failure(converted, "// nothing\n").message


def test_the_commands(tmp_path):
    (tmp_path / "pair.qasm").write_text(PAIR, encoding="utf-8")

    def output(*arguments):
        done = command(*arguments, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return done.stdout

    output("convert", "pair.qasm", "-o", "pair.lq")
    program = lambdaq.load(tmp_path / "pair.lq")
    assert (tmp_path / "pair.lq").read_text() == command("convert", "-", stdin=PAIR).stdout
    assert json.loads(output("run", "pair.qasm", "--json"))["counts"] == {"001": 1024}
    assert output("qasm", "pair.qasm") == program.qasm()
    assert json.loads(output("cost", "pair.qasm", "--json"))["qubits"] == program.cost().qubits
    assert output("check", "pair.qasm") == ""


def test_a_failed_conversion_writes_nothing(tmp_path):
    (tmp_path / "bad.qasm").write_text(TWO + "oops q;")
    (kept_file := tmp_path / "kept.lq").write_text("main = 1")
    done = command("convert", "bad.qasm", "-o", "kept.lq", cwd=tmp_path)
    assert (done.returncode, kept_file.read_text()) == (1, "main = 1")
    assert "bad.qasm:3:1" in done.stderr
    assert command("convert", "bad.qasm", "-o", "bad.qasm", cwd=tmp_path).returncode == 2
