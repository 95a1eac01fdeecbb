// The boxes of a drawing: opening them, closing them, and going to their source.
import type { Results } from "../protocol";
import { button, type Child, element, note } from "./dom";
import { send } from "./host";

const MODIFIER = navigator.userAgent.includes("Mac") ? "Cmd" : "Ctrl";

/** Makes the boxes in the frame buttons. Gives what goes above it: a hint, and the `open` ones. */
export function boxControls(
  frame: HTMLElement,
  sources: Results["circuit"]["sources"],
  open: string[],
): Child[] {
  // A second click may come before the answer to the first.
  let wanted = open;
  const ask = (boxes: string[]) => send({ kind: "open", boxes: (wanted = [...new Set(boxes)]) });
  const boxes = [...frame.querySelectorAll<SVGGElement>("g[data-box]")];
  for (const box of boxes) {
    const label = box.dataset.box ?? "";
    const source = Number(box.dataset.source);
    const act = (event: MouseEvent | KeyboardEvent) => {
      event.preventDefault();
      // VS Code would take the key for one of its own, too.
      event.stopPropagation();
      if (!event.ctrlKey && !event.metaKey) ask([...wanted, label]);
      else if (sources[source]) send({ kind: "reveal", source });
    };
    Object.assign(box, { role: "button", tabIndex: 0, ariaLabel: `Open ${label}`, onclick: act });
    box.onkeydown = (event) => {
      if (event.key === "Enter" || event.key === " ") act(event);
    };
  }
  // What is inside an image is hidden from a screen reader.
  if (boxes.length) frame.querySelector("svg")?.setAttribute("role", "group");
  frame.onkeydown = ({ key }) => {
    if (key === "Backspace" && wanted.length) ask(wanted.slice(0, -1));
  };
  if (!boxes.length && !open.length) return [];

  const closers = open.map((label) => {
    const made = button("", () => ask(wanted.filter((other) => other !== label)), `Close ${label}`);
    made.ariaLabel = made.title;
    made.append(element("code", {}, label), "✕");
    return made;
  });
  const all = open.length > 1 ? button("Close all", () => ask([])) : "";
  const hint = note(`Click a box to open it. ${MODIFIER}-click goes to its source.`);
  return [
    element(
      "div",
      { className: "row opened" },
      ...(open.length ? ["Open:", ...closers, all] : [hint]),
    ),
  ];
}
