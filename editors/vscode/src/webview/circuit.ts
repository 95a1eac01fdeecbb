// The Circuit view: the server's drawing, whose caption has the counts.
import type { Results } from "../protocol";
import { boxControls } from "./boxes";
import { button, type Child, element } from "./dom";
import { send } from "./host";

// It outlasts the drawing, which each edit replaces.
let isFitted = false;

export function circuit({ svg, sources }: Results["circuit"], open: string[]): Child[] {
  // The server escapes the program's text, and the page's policy lets a drawing run or load nothing.
  const drawing = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  const frame = element("div", { className: "drawing", tabIndex: 0 }, drawing);
  const fit = button("", () => setFitted(!isFitted));
  const setFitted = (wanted: boolean) => {
    isFitted = frame.classList.toggle("fitted", wanted);
    fit.textContent = isFitted ? "Actual size" : "Fit to width";
  };
  setFitted(isFitted);
  const save = button("Save as SVG…", () => send({ kind: "save" }));
  const tools = element("div", { className: "row tools" }, fit, save);
  return [tools, ...boxControls(frame, sources, open), frame];
}
