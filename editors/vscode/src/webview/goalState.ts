// The state at a goal: its amplitudes, and its qubits in their entangled groups.
import { counted, labelsText, percent } from "../numbers";
import type { GoalAmplitude, GoalState } from "../protocol";
import { blochSphere } from "./bloch";
import { type Child, type Column, element, note, table, withCode } from "./dom";
import { phaseBar, phaseDial } from "./marks";

export function goalState(state: GoalState): Child[] {
  const { outcomes, probability, trace, qubits } = state;
  const parts: Child[] = [];
  if (outcomes) {
    const measured = element("code", {}, outcomes);
    parts.push(note("After measuring ", measured, `, with probability ${percent(probability)}.`));
  }
  if (qubits.length) parts.push(...amplitudes(state), groups(state));
  else parts.push(note("There are no qubits here."));
  if (trace.length) {
    const calls = trace.map((call) => element("dd", {}, element("code", {}, call)));
    parts.push(element("dl", { className: "trace" }, element("dt", {}, "Called from"), ...calls));
  }
  return parts;
}

function amplitudes({ qubits, amplitudes: rows, omitted }: GoalState): Child[] {
  const top = Math.max(...rows.map(({ probability }) => probability));
  const columns: Column<GoalAmplitude>[] = [
    { heading: "Basis", kind: "label", cell: ({ ket }) => `|${ket}⟩` },
    { heading: "Amplitude", kind: "number", cell: ({ text }) => text.replaceAll("-", "−") },
    { heading: "", kind: "chart", cell: (row) => phaseBar(row.probability / top, row.phase) },
    { heading: "Probability", kind: "number", cell: (row) => percent(row.probability) },
    { heading: "Phase", kind: "plain", cell: ({ phase }) => phaseDial(phase) },
  ];
  return [
    note(
      "Kets are ",
      element("code", {}, `|${labelsText(qubits)}⟩`),
      ...withCode(glossary(qubits)),
    ),
    element("div", { className: "scrolls", tabIndex: 0 }, table(columns, rows)),
    omitted ? note(`${counted(omitted, "smaller amplitude")} not shown.`) : "",
  ];
}

/** For the labels that are no variable's. */
function glossary(qubits: string[]): string {
  const unnamed = qubits.find((label) => /^_\d+$/.test(label));
  const terms = [
    ...(qubits.some((label) => /^it(?![\w'])/.test(label)) ? ["`it` is the value here"] : []),
    ...(unnamed ? [`\`${unnamed}\` is out of scope`] : []),
  ];
  return terms.length ? `, where ${terms.join(" and ")}` : "";
}

function groups({ groups: all, bloch }: GoalState): HTMLElement {
  const vectors = new Map(bloch.map((vector) => [vector.qubit, vector]));
  const box = (className: string, title: string, qubits: string[]) => {
    const spheres = qubits.flatMap((qubit) => vectors.get(qubit) ?? []).map(blochSphere);
    const others = qubits.filter((qubit) => !vectors.has(qubit));
    const names = others.length ? element("code", {}, labelsText(others)) : "";
    return element("fieldset", { className }, element("legend", {}, title), ...spheres, names);
  };
  const alone = all.filter(({ length }) => length === 1).flat();
  const entangled = all.filter(({ length }) => length > 1);
  return element(
    "div",
    { className: "groups" },
    ...entangled.map((qubits) => box("entangled", "Entangled", qubits)),
    alone.length ? box("", "Not entangled", alone) : "",
  );
}
