// The Matrix view: a table of numbers, or a picture when there are too many to read.
import { complexText, counted, phase, weight } from "../numbers";
import type { Complex, Results } from "../protocol";
import { type Child, element, note } from "./dom";
import { phaseColour, phaseDial } from "./marks";

const MAX_TABLE_SIDE = 32;
// Faint enough for the text of any theme to be read over it.
const OPACITY_BEHIND_TEXT = 0.45;

export function matrix({ matrix: rows }: Results["matrix"]): Child[] {
  const width = rows[0]?.length ?? 0;
  const large = Math.max(width, rows.length) > MAX_TABLE_SIDE;
  const [inputs, outputs] = [Math.log2(width), Math.log2(rows.length)];
  const qubits = counted(inputs, "qubit") + (inputs === outputs ? "" : ` to ${outputs}`);
  const legend = [0, 0.5, 1, -0.5].map((halfTurns) => phaseDial(halfTurns * Math.PI));
  return [
    note(`${rows.length} × ${width}, on ${qubits}. Each column is what its input becomes.`),
    large ? picture(rows, width) : numbers(rows, width),
    element("p", { className: "note legend" }, "Colour is phase:", ...legend),
  ];
}

function numbers(rows: Complex[][], width: number): HTMLElement {
  const cell = (z: Complex) => {
    const text = complexText(z, 3);
    const className = text === "0" ? "zero" : "";
    const made = element("td", { className, title: complexText(z, 10) }, text);
    made.style.background = phaseColour(phase(z), OPACITY_BEHIND_TEXT * Math.sqrt(weight(z)));
    return made;
  };
  const inputs = Array.from({ length: width }, (_, column) =>
    element("th", { scope: "col" }, `|${bits(column, width)}⟩`),
  );
  const lines = rows.map((entries, row) => {
    const output = element("th", { scope: "row" }, `⟨${bits(row, rows.length)}|`);
    return element("tr", {}, output, ...entries.map(cell));
  });
  const head = element("thead", {}, element("tr", {}, element("th"), ...inputs));
  const table = element("table", { className: "matrix" }, head, element("tbody", {}, ...lines));
  return element("div", { className: "scrolls", tabIndex: 0 }, table);
}

/** One pixel an entry, enlarged by the style sheet. Pointing at an entry gives its value. */
function picture(rows: Complex[][], width: number): HTMLElement {
  const canvas = element("canvas", { width, height: rows.length });
  const pen = canvas.getContext("2d");
  const top = rows.flat().reduce((most, z) => Math.max(most, weight(z)), 0);
  rows.forEach((entries, row) =>
    entries.forEach((z, column) => {
      if (!pen || !weight(z)) return;
      pen.fillStyle = phaseColour(phase(z), Math.sqrt(weight(z) / top));
      pen.fillRect(column, row, 1, 1);
    }),
  );
  const caption = element("figcaption", {}, "Point at an entry for its value.");
  canvas.onpointermove = ({ offsetX, offsetY }) => {
    const column = Math.floor((offsetX / canvas.clientWidth) * width);
    const row = Math.floor((offsetY / canvas.clientHeight) * rows.length);
    const z = rows[row]?.[column];
    const place = `⟨${bits(row, rows.length)}|U|${bits(column, width)}⟩`;
    if (z) caption.textContent = `${place} = ${complexText(z)}`;
  };
  return element("figure", {}, caption, canvas);
}

function bits(index: number, size: number): string {
  return size > 1 ? index.toString(2).padStart(Math.log2(size), "0") : "";
}
