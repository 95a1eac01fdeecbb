// A panel's page: the toolbar, and below it the latest result.
import type { Answer, Results, View } from "../protocol";
import { circuit } from "./circuit";
import { type Child, element, note } from "./dom";
import { histogram } from "./histogram";
import { listen } from "./host";
import { matrix } from "./matrix";
import { state } from "./state";
import { Toolbar } from "./toolbar";

const VIEWS: { [V in View]: (result: Results[V]) => Child[] } = {
  run: histogram,
  state,
  circuit,
  matrix,
};

function render<V extends View>(view: V, answer: Answer<V>): Child[] {
  if ("error" in answer)
    return [element("pre", { className: "failure", role: "alert" }, answer.text)];
  return VIEWS[view](answer);
}

const view = document.body.dataset.view as View;
const toolbar = new Toolbar(view);
const main = element("main");
document.body.append(toolbar.node, main);

function finish(content: Child[]): void {
  toolbar.finish();
  main.ariaBusy = "false";
  main.replaceChildren(...content);
}

listen((message) => {
  switch (message.kind) {
    case "started":
      main.ariaBusy = "true";
      toolbar.start(message.entry, message.shots);
      break;
    case "progress":
      toolbar.advance(message.percentage);
      break;
    case "answered":
      finish(render(view, message.answer));
      break;
    case "cancelled":
      finish([note("Cancelled.")]);
      break;
  }
});
