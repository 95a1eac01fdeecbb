// The marks that stand for numbers: bars for probabilities, and colours and dials for phases.
import { angleText } from "../numbers";
import { element } from "./dom";

/** `length` and `tick` are parts of the whole width. */
export function bar(length: number, tick?: number): HTMLElement {
  const parts = [part("bar", length), ...(tick === undefined ? [] : [part("tick", tick)])];
  return element("div", { className: "track" }, ...parts);
}

function part(className: string, extent: number): HTMLElement {
  const made = element("div", { className });
  made.style.setProperty("--extent", `${100 * extent}%`);
  return made;
}

/** Blue for a positive number and orange for a negative one, all equally light. */
export function phaseColour(angle: number, opacity = 1): string {
  return `oklch(0.68 0.15 ${245 + (angle * 180) / Math.PI} / ${opacity})`;
}

export function phaseBar(length: number, angle: number): HTMLElement {
  const made = bar(length);
  made.style.setProperty("--bar", phaseColour(angle));
  return made;
}

/** A hand that points as the phase does in the complex plane, and the angle. */
export function phaseDial(angle: number): HTMLElement {
  const made = element("span", { className: "dial" });
  made.style.rotate = `${-angle}rad`;
  made.style.color = phaseColour(angle);
  return element("span", {}, made, angleText(angle));
}
