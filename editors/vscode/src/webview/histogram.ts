// The Run view: how often each outcome came up, beside its exact probability.
import { counted, heaviest, percent, whole } from "../numbers";
import type { Results } from "../protocol";
import { type Child, type Column, element, note, table } from "./dom";
import { bar } from "./marks";

const MOST_ROWS = 256;
const LEGEND = ". Lines mark the exact probabilities.";

interface Row {
  outcome: string;
  count: number;
  exact: number | undefined;
}

export function histogram({ type, shots, counts, probabilities }: Results["run"]): Child[] {
  // An outcome that is possible has a row, even if no shot gave it.
  const all = Object.fromEntries(
    Object.keys({ ...probabilities, ...counts }).map((outcome): [string, Row] => [
      outcome,
      {
        outcome,
        count: counts[outcome] ?? 0,
        exact: probabilities && (probabilities[outcome] ?? 0),
      },
    ]),
  );
  const weigh = ({ count, exact }: Row) => count + (exact ?? 0);
  const rows = heaviest(all, weigh, MOST_ROWS).map(([, row]) => row);
  const top = Math.max(...rows.map(({ count, exact }) => Math.max(count / shots, exact ?? 0)));
  const columns: Column<Row>[] = [
    { heading: "Outcome", kind: "label", cell: ({ outcome }) => outcome },
    {
      heading: "",
      kind: "chart",
      cell: ({ count, exact }) => bar(count / shots / top, exact && exact / top),
    },
    { heading: "Count", kind: "number", cell: ({ count }) => whole(count) },
    { heading: "Share", kind: "number", cell: ({ count }) => percent(count / shots) },
  ];
  const parts = [
    note(
      `${counted(shots, "shot")} of type `,
      element("code", {}, type),
      probabilities ? LEGEND : "",
    ),
    table(probabilities ? [...columns, EXACT] : columns, rows),
  ];
  const leftOut = Object.keys(all).length - rows.length;
  if (leftOut) parts.push(note(`${counted(leftOut, "rarer outcome")} not shown.`));
  return parts;
}

const EXACT: Column<Row> = {
  heading: "Exact",
  kind: "number",
  cell: ({ exact = 0 }) => element("span", { title: exact.toPrecision(10) }, percent(exact)),
};
