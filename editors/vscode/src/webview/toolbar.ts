// The controls above every view: what to evaluate, how to sample it, and how far it has got.
import type { Sampling, View } from "../protocol";
import { button, element } from "./dom";
import { send } from "./host";

const MAX_SHOTS = 1e9;
const BAD_NOISE = "Noise must be a probability from 0 to 1, such as 0.01.";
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
    max: String(MAX_SHOTS),
  });
  // Not of type `number`, whose arrows would step from 0 straight to 1.
  private readonly noise = element("input", {
    inputMode: "decimal",
    placeholder: "0",
    title: "The probability with which each qubit of each gate is depolarised",
    oninput: () => this.checkNoise(),
    // The complaint is on the page already, so the browser need not show it too.
    oninvalid: (event: Event) => event.preventDefault(),
  });
  private readonly complaint = element("p", { className: "complaint", role: "alert" });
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
          const sampling = { shots: this.shots.valueAsNumber, noise: Number(this.noise.value) };
          send({
            kind: "again",
            entry: this.entry.value,
            sampling: samples ? sampling : undefined,
          });
        },
      },
      element("label", { className: "entry" }, "Entry", this.entry),
      samples ? element("label", { className: "shots" }, "Shots", this.shots) : "",
      samples ? element("label", { className: "noise" }, "Noise", this.noise) : "",
      element("button", {}, samples ? "Run again" : "Refresh"),
      this.cancel,
      samples ? this.complaint : "",
      this.progress,
    );
  }

  start(entry: string, { shots, noise }: Sampling): void {
    this.entry.value = entry;
    this.shots.valueAsNumber = shots;
    this.setNoise(noise);
    this.showProgress(0);
  }

  /** For a refresh, which shows only if it is slow, and leaves alone what is being typed. */
  startQuietly({ shots, noise }: Sampling): void {
    if (document.activeElement !== this.shots) this.shots.valueAsNumber = shots;
    if (document.activeElement !== this.noise) this.setNoise(noise);
    this.showProgress(QUIET_MILLISECONDS);
  }

  advance(percentage: number): void {
    if (percentage) this.progress.value = percentage;
  }

  finish(): void {
    clearTimeout(this.timer);
    this.cancel.hidden = this.progress.hidden = true;
  }

  private setNoise(noise: number): void {
    this.noise.value = noise ? String(noise) : "";
    this.checkNoise();
  }

  private checkNoise(): void {
    const noise = Number(this.noise.value);
    const complaint = noise >= 0 && noise <= 1 ? "" : BAD_NOISE;
    this.noise.setCustomValidity(complaint);
    this.complaint.textContent = complaint;
  }

  private showProgress(delay: number): void {
    clearTimeout(this.timer);
    this.progress.removeAttribute("value");
    this.timer = setTimeout(() => (this.cancel.hidden = this.progress.hidden = false), delay);
  }
}
