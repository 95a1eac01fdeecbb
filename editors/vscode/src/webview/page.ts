// A panel's page: the toolbar, and below it the latest result.
import type { Answer, Results, ToPage, View } from "../protocol";
import { circuit } from "./circuit";
import { cost } from "./cost";
import { type Child, element, failure, note, withCode } from "./dom";
import { keepFocus } from "./focus";
import { histogram } from "./histogram";
import { listen } from "./host";
import { matrix } from "./matrix";
import { state } from "./state";
import { Toolbar } from "./toolbar";

const VIEWS: { [V in View]: (result: Results[V], boxes: string[]) => Child[] } = {
  run: histogram,
  state,
  circuit,
  matrix,
  cost,
};

function render<V extends View>(view: V, answer: Answer<V>, boxes: string[]): Child[] {
  if ("error" in answer) return [failure(answer.text)];
  return VIEWS[view](answer, boxes);
}

const view = document.body.dataset.view as View;
const toolbar = new Toolbar(view);
const obstacle = element("div");
const main = element("main");
document.body.append(toolbar.node, obstacle, main);
// Whether `main` answers the entry in the toolbar, even if for an older text.
let isAnswered = false;

function finish(content: Child[]): void {
  const scrolling = () => main.querySelector(".drawing, .scrolls");
  const left = isAnswered ? scrolling()?.scrollLeft : 0;
  const refocus = keepFocus(main);
  toolbar.finish();
  obstacle.replaceChildren();
  main.ariaBusy = "false";
  main.replaceChildren(...content);
  scrolling()?.scrollTo({ left: left ?? 0 });
  refocus();
}

/** Leaves the result dimmed, under one line that says why. */
function obstruct(reason: string, ...details: Child[]): void {
  toolbar.finish();
  main.ariaBusy = "true";
  const open = obstacle.querySelector("details")?.open ?? false;
  const line = withCode(`Out of date: ${reason}`);
  obstacle.replaceChildren(
    details.length
      ? element("details", { open }, element("summary", {}, ...line), ...details)
      : note(...line),
  );
}

listen<ToPage>(({ data: message }) => {
  switch (message.kind) {
    case "started":
      isAnswered = false;
      main.ariaBusy = "true";
      obstacle.replaceChildren();
      toolbar.start(message.entry, message.sampling);
      break;
    case "outdated":
      main.ariaBusy = "true";
      toolbar.finish();
      break;
    case "refreshing":
      main.ariaBusy = "true";
      toolbar.startQuietly(message.sampling);
      break;
    case "progress":
      toolbar.advance(message.percentage);
      break;
    case "answered":
      finish(render(view, message.answer, message.boxes));
      isAnswered = true;
      break;
    case "obstructed":
      obstruct(message.failure.error, failure(message.failure.text));
      break;
    case "cancelled":
      if (isAnswered) obstruct("cancelled.");
      else finish([note("Cancelled.")]);
      break;
  }
});
