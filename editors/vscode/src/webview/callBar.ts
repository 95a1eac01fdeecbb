// The goal view's controls: from which entry the place is reached, and at which of its calls.
import { whole } from "../numbers";
import type { Goal } from "../protocol";
import { button, element } from "./dom";
import { send } from "./host";

export class CallBar {
  private readonly entry = button("", () => send({ kind: "chooseEntry" }), "Choose the entry");
  private readonly previous = pagingButton("‹", "Previous call", -1);
  private readonly next = pagingButton("›", "Next call", 1);
  private readonly count = element("span", { role: "status" });
  private readonly pager = element(
    "div",
    { className: "row" },
    this.previous,
    this.count,
    this.next,
  );
  readonly node = element(
    "nav",
    { className: "row" },
    element("h2", {}, "State from"),
    this.entry,
    this.pager,
  );

  show({ entry, call, calls, more }: Goal): void {
    this.node.hidden = false;
    this.entry.textContent = entry ?? "Choose an entry…";
    this.entry.classList.toggle("chosen", entry !== null);
    this.pager.hidden = calls < 2 && !more;
    this.count.textContent = `Call ${whole(call + 1)} of ${whole(calls)}${more ? "+" : ""}`;
    // A button that is truly disabled would lose the focus.
    this.previous.ariaDisabled = String(call === 0);
    this.next.ariaDisabled = String(call + 1 >= calls && !more);
  }
}

function pagingButton(sign: string, label: string, step: number): HTMLButtonElement {
  const made = button(sign, () => send({ kind: "page", step }), label);
  made.ariaLabel = label;
  return made;
}
