// Numbers and outcomes as a reader wants them.
import type { Complex } from "./protocol";

const NUMBER = /(-?\d+(?:\.\d+)?)/;
const DENOMINATORS = [1, 2, 3, 4, 6, 8, 12, 16, 32, 64];
const POLES = ["|0⟩", "|1⟩", "|+⟩", "|−⟩", "|+i⟩", "|−i⟩"];

export function whole(count: number): string {
  return count.toLocaleString("en");
}

/** A count that may have lost its last digits on the way here, or all of them. */
export function vast(count: number): string {
  if (Number.isSafeInteger(count)) return whole(count);
  return Number.isFinite(count) ? `≈ ${count.toExponential(3).replace("+", "")}` : "> 1e308";
}

export function counted(count: number, noun: string): string {
  return `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** What is possible never reads as 0%. */
export function percent(part: number): string {
  return part > 0 && part < 5e-5 ? "<0.01%" : `${(100 * part).toFixed(2)}%`;
}

export function weight([re, im]: Complex): number {
  return re * re + im * im;
}

/** From just above −π to π: rounding must not turn a negative number's π into −π. */
export function phase([re, im]: Complex): number {
  const angle = Math.atan2(im, re);
  return angle < 1e-9 - Math.PI ? Math.PI : angle;
}

export function complexText([re, im]: Complex, places = 4): string {
  const rounded = (part: number) => String(Number(part.toFixed(places))).replace("-", "−");
  const [real, imaginary] = [rounded(re), `${rounded(im).replace(/^(−?)1$/, "$1")}i`];
  if (imaginary === "0i") return real;
  if (real === "0") return imaginary;
  return `${real}${im > 0 ? "+" : ""}${imaginary}`;
}

/** A simple fraction of π where it is one, and otherwise radians. */
export function angleText(angle: number): string {
  const halfTurns = Math.abs(angle) / Math.PI;
  const sign = angle < 0 ? "−" : "";
  const below = DENOMINATORS.find(
    (d) => Math.abs(halfTurns * d - Math.round(halfTurns * d)) < 1e-6,
  );
  if (below === undefined) return sign + Math.abs(angle).toFixed(3);
  const above = Math.round(halfTurns * below);
  if (above === 0) return "0";
  return `${sign}${above === 1 ? "" : above}π${below === 1 ? "" : `/${below}`}`;
}

/** A pure state by its name or its angles, and a mixed one by how short its vector is. */
export function blochText(x: number, y: number, z: number): string {
  const length = Math.hypot(x, y, z);
  if (length < 1 - 1e-6) return `mixed, r = ${length.toFixed(2)}`;
  const pole = [z, -z, x, -x, y, -y].findIndex((part) => part > 1 - 1e-9);
  const [polar, azimuth] = [Math.atan2(Math.hypot(x, y), z), phase([x, y])];
  return POLES[pole] ?? `θ ${angleText(polar)}, φ ${angleText(azimuth)}`;
}

/** Qubits' labels in their order, with the middle of a register left out. */
export function labelsText(labels: string[]): string {
  const successor = (label = "") =>
    label.replace(/\d+(?=\]$)/, (index) => String(Number(index) + 1));
  const followsOn = (place: number) => labels[place] === successor(labels[place - 1]);
  const kept = labels.map((label, place) =>
    followsOn(place) && followsOn(place + 1) ? "…" : label,
  );
  return kept.filter((label, place) => label !== kept[place - 1]).join(", ");
}

/**
 * The heaviest entries, in reading order. The server's own order is lost on the way, because
 * JavaScript moves a key such as "10" ahead of "01".
 */
export function heaviest<T>(
  table: Record<string, T>,
  weigh: (value: T) => number,
  most: number,
): [string, T][] {
  const entries = Object.entries(table);
  if (entries.length > most) {
    entries.sort(([a, x], [b, y]) => weigh(y) - weigh(x) || compareText(a, b));
  }
  return entries.slice(0, most).sort(([a], [b]) => compareOutcomes(a, b));
}

function compareOutcomes(a: string, b: string): number {
  const others = b.split(NUMBER);
  for (const [place, part] of a.split(NUMBER).entries()) {
    const other = others[place] ?? "";
    const order = place % 2 ? Number(part) - Number(other) : compareText(part, other);
    if (order) return order;
  }
  return compareText(a, b);
}

function compareText(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}
