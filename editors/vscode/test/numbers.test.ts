import assert from "node:assert/strict";
import { test } from "node:test";
import {
  angleText,
  blochText,
  complexText,
  heaviest,
  labelsText,
  percent,
  phase,
} from "../src/numbers";

const order = (table: Record<string, number>, most = 10) =>
  heaviest(table, (weight) => weight, most).map(([outcome]) => outcome);

test("a Bloch vector is a ket, two angles, or a length", () => {
  assert.equal(blochText(0, 0, -1), "|1⟩");
  assert.equal(blochText(-1, 1e-17, 0), "|−⟩");
  assert.equal(blochText(0, 1, 0), "|+i⟩");
  assert.equal(blochText(Math.SQRT1_2, -Math.SQRT1_2, 0), "θ π/2, φ −π/4");
  assert.equal(blochText(Math.sin(1), 0, Math.cos(1)), "θ 1.000, φ 0");
  assert.equal(blochText(0, 0.3, 0.4), "mixed, r = 0.50");
});

test("only the middle of a run of indices is left out", () => {
  assert.equal(labelsText(["a", "q[0]", "q[1]", "q[2]", "q[3]", "b"]), "a, q[0], …, q[3], b");
  assert.equal(
    labelsText(["q[0]", "q[1]", "r[2]", "r[4]", "r[5]"]),
    "q[0], q[1], r[2], r[4], r[5]",
  );
});

test("complex numbers leave out what is zero", () => {
  assert.equal(complexText([Math.SQRT1_2, -1e-17]), "0.7071");
  assert.equal(complexText([-1e-17, -1]), "−i");
  assert.equal(complexText([-0.5, 0.5]), "−0.5+0.5i");
  assert.equal(complexText([0.1, -0.1]), "0.1−0.1i");
  assert.equal(complexText([0, 0]), "0");
});

test("angles are fractions of π where they can be", () => {
  const angles = [-1e-12, Math.PI, Math.PI / 2, (-3 * Math.PI) / 4, -1];
  assert.deepEqual(angles.map(angleText), ["0", "π", "π/2", "−3π/4", "−1.000"]);
});

test("a negative number has the phase π, whatever its rounding error", () => {
  assert.equal(phase([-1, -1e-16]), Math.PI);
});

test("a small probability does not read as zero", () => {
  assert.deepEqual([0, 1e-9, 0.25].map(percent), ["0.00%", "<0.01%", "25.00%"]);
});

test("outcomes are in reading order", () => {
  assert.deepEqual(order({ "10": 1, "11": 1, "01": 1, "00": 1 }), ["00", "01", "10", "11"]);
  assert.deepEqual(order({ "10": 1, "2": 1, "-1": 1, "-3": 1 }), ["-3", "-1", "2", "10"]);
  assert.deepEqual(order({ "(10, A)": 1, "(9, B)": 1, "(9, A)": 1 }), [
    "(9, A)",
    "(9, B)",
    "(10, A)",
  ]);
  const [low, high] = ["1".repeat(30) + "0", "1".repeat(31)];
  assert.deepEqual(order({ [high]: 1, [low]: 1 }), [low, high]);
});

test("the lightest outcomes are the ones left out", () => {
  assert.deepEqual(order({ "00": 1, "01": 5, "10": 2, "11": 9 }, 2), ["01", "11"]);
});
