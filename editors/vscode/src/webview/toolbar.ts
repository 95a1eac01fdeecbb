// The controls above every view: what to evaluate, how many shots, and how far it has got.
import type { View } from "../protocol";
import { button, element } from "./dom";
import { send } from "./host";

const MOST_SHOTS = 1e9;
const QUIET_MILLISECONDS = 1500;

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
  private timer: number | undefined;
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
    this.showProgress(0);
  }

  /** For a refresh, which shows only if it is slow, and leaves alone what is being typed. */
  startQuietly(shots: number): void {
    if (document.activeElement !== this.shots) this.shots.valueAsNumber = shots;
    this.showProgress(QUIET_MILLISECONDS);
  }

  advance(percentage: number): void {
    if (percentage) this.progress.value = percentage;
  }

  finish(): void {
    clearTimeout(this.timer);
    this.cancel.hidden = this.progress.hidden = true;
  }

  private showProgress(delay: number): void {
    clearTimeout(this.timer);
    this.progress.removeAttribute("value");
    this.timer = setTimeout(() => (this.cancel.hidden = this.progress.hidden = false), delay);
  }
}
