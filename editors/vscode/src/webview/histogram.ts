// The Run view: how often each outcome came up, beside its exact probability.
// With noise, each outcome has a line for the clean run and one for the noisy run.
import { counted, heaviest, percent, whole } from "../numbers";
import type { Results, Tally } from "../protocol";
import { type Child, type Column, element, note, table } from "./dom";
import { bar } from "./marks";

const MAX_ROWS = 256;
const LEGEND = ". Lines mark the exact probabilities.";

/** What one run found of one outcome. */
interface Finding {
  run: string;
  count: number;
  exact: number | undefined;
}

type Row = [outcome: string, findings: Finding[]];

export function histogram(result: Results["run"]): Child[] {
  const { type, shots } = result;
  const isNoisy = "clean" in result;
  const runs: Record<string, Tally> = isNoisy
    ? { clean: result.clean, noisy: result }
    : { clean: result };
  const all = findingsByOutcome(runs);
  const weigh = (findings: Finding[]) =>
    findings.reduce((sum, { count, exact = 0 }) => sum + count + exact, 0);
  const rows = heaviest(all, weigh, MAX_ROWS);
  const shown = rows.flatMap(([, findings]) => findings);
  const top = Math.max(...shown.map(({ count, exact = 0 }) => Math.max(count / shots, exact)));
  const hasExact = shown.some(({ exact }) => exact !== undefined);
  const columns: Column<Row>[] = [
    { heading: "Outcome", kind: "label", cell: ([outcome]) => outcome },
    ...(isNoisy ? [column("Run", "plain", ({ run }) => run)] : []),
    column("", "chart", ({ count, exact }) => bar(count / shots / top, exact && exact / top)),
    column("Count", "number", ({ count }) => whole(count)),
    column("Share", "number", ({ count }) => percent(count / shots)),
    ...(hasExact ? [column("Exact", "number", exactCell)] : []),
  ];
  const parts = [
    note(
      `${counted(shots, "shot")} of type `,
      element("code", {}, type),
      isNoisy ? `, clean and with noise ${result.noise}` : "",
      hasExact ? LEGEND : "",
    ),
    Object.assign(table(columns, rows), { className: isNoisy ? "paired" : "" }),
  ];
  const leftOut = Object.keys(all).length - rows.length;
  if (leftOut) parts.push(note(`${counted(leftOut, "rarer outcome")} not shown.`));
  return parts;
}

/** An outcome that is possible in any run has a finding for each, even if no shot gave it. */
function findingsByOutcome(runs: Record<string, Tally>): Record<string, Finding[]> {
  const outcomes = Object.values(runs).flatMap(({ counts, probabilities }) =>
    Object.keys({ ...probabilities, ...counts }),
  );
  const findings = (outcome: string) =>
    Object.entries(runs).map(([run, { counts, probabilities }]) => ({
      run,
      count: counts[outcome] ?? 0,
      exact: probabilities && (probabilities[outcome] ?? 0),
    }));
  return Object.fromEntries(outcomes.map((outcome) => [outcome, findings(outcome)]));
}

/** Its cells have a line for each run. */
function column(
  heading: string,
  kind: Column<Row>["kind"],
  line: (finding: Finding) => Child,
): Column<Row> {
  const wrapped = (finding: Finding) => element("div", { className: finding.run }, line(finding));
  return { heading, kind, cell: ([, findings]) => element("div", {}, ...findings.map(wrapped)) };
}

function exactCell({ exact }: Finding): Child {
  if (exact === undefined) return element("span", { title: "Too costly to work out" }, "–");
  return element("span", { title: exact.toPrecision(10) }, percent(exact));
}
