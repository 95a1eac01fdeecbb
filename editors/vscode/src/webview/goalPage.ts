// The goal view's page: what is wanted and at hand at the cursor, and the state there.
import type { Answer, Goal, ToGoalPage, Variable } from "../protocol";
import { CallBar } from "./callBar";
import { type Child, element, failure, note, withCode } from "./dom";
import { goalState } from "./goalState";
import { listen } from "./host";

const OUTSIDE = "Put the cursor in a definition to see its goal and its state.";

// The bar stays in the page between answers, so that its buttons keep the focus.
const [above, bar, below] = [element("div"), new CallBar(), element("div")];
const main = element("main", { className: "goal" }, above, bar.node, below);
document.body.append(main);

function show(answer: Answer<"goal">): void {
  if (!answer || "error" in answer) {
    above.replaceChildren(answer ? failure(answer.text) : note(OUTSIDE));
    bar.node.hidden = true;
    below.replaceChildren();
    return;
  }
  above.replaceChildren(heading(answer), context(answer));
  bar.show(answer);
  const remark = answer.note ? [remarkOf(answer.note)] : [];
  below.replaceChildren(...remark, ...(answer.state ? goalState(answer.state) : []));
}

function heading({ definition, place }: Goal): HTMLElement {
  const label = element("span", { className: "note" }, ...withCode(place.label));
  return element("h1", {}, element("code", {}, definition), " ", label);
}

function context({ wanted, known, linear, classical, state }: Goal): HTMLElement {
  const values = new Map(state?.values.map(({ name, value }) => [name, value]));
  const others = [...values].filter(([name]) => !classical.some((each) => each.name === name));
  const rows: [string, Child[]][] = [
    ["Wanted", wanted ? [typed({ name: wanted.text, type: wanted.type }, "wanted")] : []],
    ["To consume", linear.map((each) => typed(each, "linear"))],
    ["In scope", classical.map((each) => typed(each, "", values.get(each.name)))],
    ["Value", others.map(([name, value]) => element("code", {}, `${name} = ${value}`))],
    ["Known", known.map((fact) => element("code", {}, fact))],
  ];
  const items = rows
    .filter(([, lines]) => lines.length)
    .flatMap(([title, lines]) => [
      element("dt", {}, title),
      ...lines.map((line) => element("dd", {}, line)),
    ]);
  return element("dl", {}, ...items);
}

function typed({ name, type }: Variable, className: string, value?: string): HTMLElement {
  const has = value === undefined ? "" : element("span", { className: "value" }, ` = ${value}`);
  return element("code", { className }, element("var", {}, name), ` : ${type}`, has);
}

/** One of several lines may hold an excerpt, which must keep its layout. */
function remarkOf(text: string): HTMLElement {
  return text.includes("\n")
    ? element("pre", { className: "note" }, text)
    : note(...withCode(text));
}

bar.node.hidden = true;
listen<ToGoalPage>(({ data: message }) => {
  main.ariaBusy = String(message.kind === "outdated");
  if (message.kind === "answered") show(message.answer);
});
