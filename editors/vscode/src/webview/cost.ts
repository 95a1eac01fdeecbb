// The Cost view: the costly gates of each definition, and of the whole circuit.
import { counted, vast, whole } from "../numbers";
import type { GateCounts, Results } from "../protocol";
import { type Child, type Column, element, note, table } from "./dom";

const MAX_ROWS = 256;

type Row = GateCounts & { name: Child; calls?: number };

function count(heading: string, key: keyof GateCounts | "calls"): Column<Row> {
  return { heading, kind: "number", cell: (row) => (row[key] === undefined ? "" : vast(row[key])) };
}

const COLUMNS: Column<Row>[] = [
  { heading: "Definition", kind: "label", cell: ({ name }) => name },
  count("Calls", "calls"),
  count("Toffoli", "toffoli"),
  count("T", "t"),
  count("Rotations", "rotations"),
  count("Measurements", "measurements"),
];

export function cost(result: Results["cost"]): Child[] {
  const { qubits, registerWidth, definitions } = result;
  const rows = [
    { ...result, name: element("strong", {}, "in all") },
    ...definitions.slice(0, MAX_ROWS),
  ];
  const width = registerWidth
    ? `, at width ${whole(registerWidth)} (the setting lambdaq.qubits)`
    : "";
  const others = definitions.length - MAX_ROWS;
  return [
    note(`${counted(qubits, "qubit")}${width}. A definition's counts include what it calls.`),
    element("div", { className: "scrolls", tabIndex: 0 }, table(COLUMNS, rows)),
    others > 0 ? note(`And ${counted(others, "cheaper definition")}.`) : "",
  ];
}
