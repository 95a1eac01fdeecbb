// The controls above every view: what to evaluate, how many shots, and how far it has got.
import type { View } from "../protocol";
import { button, element } from "./dom";
import { send } from "./host";

const MOST_SHOTS = 1e9;

export class Toolbar {
  private readonly entry = element("input", {
    required: true,
    spellcheck: false,
    title: "Any expression in the file's scope",
  });
  private readonly shots = element("input", {
    type: "number",
    required: true,
    min: "1",
    max: String(MOST_SHOTS),
  });
  private readonly cancel = button("Cancel", () => send({ kind: "cancel" }));
  private readonly progress = element("progress", { max: 100 });
  readonly node: HTMLElement;

  constructor(view: View) {
    const samples = view === "run";
    this.node = element(
      "form",
      {
        className: "row",
        onsubmit: (event: SubmitEvent) => {
          event.preventDefault();
          const shots = samples ? this.shots.valueAsNumber : undefined;
          send({ kind: "again", entry: this.entry.value, shots });
        },
      },
      element("label", { className: "entry" }, "Entry", this.entry),
      samples ? element("label", { className: "shots" }, "Shots", this.shots) : "",
      element("button", {}, samples ? "Run again" : "Refresh"),
      this.cancel,
      this.progress,
    );
  }

  start(entry: string, shots: number): void {
    this.entry.value = entry;
    this.shots.valueAsNumber = shots;
    this.progress.removeAttribute("value");
    this.cancel.hidden = this.progress.hidden = false;
  }

  advance(percentage: number): void {
    if (percentage) this.progress.value = percentage;
  }

  finish(): void {
    this.cancel.hidden = this.progress.hidden = true;
  }
}
