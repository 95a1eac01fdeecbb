// The State view: amplitudes and phases, for each measurement outcome.
import { complexText, counted, heaviest, percent, phase, weight } from "../numbers";
import type { Branch, Complex, Results } from "../protocol";
import { type Child, type Column, element, note, table } from "./dom";
import { phaseBar, phaseDial } from "./marks";

const MAX_BRANCHES = 32;
const MAX_ROWS = 128;

export function state({ branches }: Results["state"]): Child[] {
  const likeliestFirst = (a: Branch, b: Branch) =>
    Math.round(1e12 * (b.probability - a.probability));
  const shown = branches.toSorted(likeliestFirst).slice(0, MAX_BRANCHES);
  const parts: Child[] = shown.map((branch) => section(branch, branches.length === 1));
  if (branches.length > 1) {
    parts.unshift(note(`The measurements have ${counted(branches.length, "outcome")}.`));
  }
  const leftOut = branches.length - shown.length;
  if (leftOut) parts.push(note(`${counted(leftOut, "less likely outcome")} not shown.`));
  return parts;
}

function section({ probability, amplitudes, value }: Branch, alone: boolean): HTMLElement {
  const made = element(
    "section",
    {},
    element(
      "h2",
      {},
      element("code", {}, value),
      alone ? "" : element("span", { className: "note" }, `probability ${percent(probability)}`),
    ),
  );
  // A result without qubits has one amplitude, of the empty ket.
  if ("" in amplitudes) return made;
  const rows = heaviest(amplitudes, weight, MAX_ROWS);
  made.append(table(columns(Math.max(...rows.map(([, z]) => weight(z)))), rows));
  const leftOut = Object.keys(amplitudes).length - rows.length;
  if (leftOut) made.append(note(`${counted(leftOut, "smaller amplitude")} not shown.`));
  return made;
}

function columns(top: number): Column<[string, Complex]>[] {
  return [
    { heading: "Basis", kind: "label", cell: ([ket]) => `|${ket}⟩` },
    { heading: "Amplitude", kind: "number", cell: ([, z]) => complexText(z) },
    { heading: "", kind: "chart", cell: ([, z]) => phaseBar(weight(z) / top, phase(z)) },
    { heading: "Probability", kind: "number", cell: ([, z]) => percent(weight(z)) },
    { heading: "Phase", kind: "plain", cell: ([, z]) => phaseDial(phase(z)) },
  ];
}
