// Builds elements. A string always becomes a text node, so a program's text cannot become markup.

export type Child = Node | string;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], "innerHTML" | "outerHTML">> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function shape(
  tag: keyof SVGElementTagNameMap,
  attributes: Record<string, string | number>,
  ...children: Child[]
): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** The server's wording has code between backquotes. */
export function withCode(text: string): Child[] {
  return text
    .split(/`([^`]+)`/)
    .map((part, place) => (place % 2 ? element("code", {}, part) : part));
}

export function failure(text: string): HTMLElement {
  return element("pre", { className: "failure", role: "alert" }, text);
}

export function note(...children: Child[]): HTMLElement {
  return element("p", { className: "note" }, ...children);
}

export function button(label: string, onclick: () => void, title = ""): HTMLButtonElement {
  return element("button", { type: "button", className: "secondary", onclick, title }, label);
}

export interface Column<Row> {
  heading: string;
  kind: "label" | "number" | "chart" | "plain";
  cell: (row: Row) => Child;
}

export function table<Row>(columns: Column<Row>[], rows: Row[]): HTMLTableElement {
  const headings = columns.map(({ heading, kind }) =>
    element("th", { className: kind, scope: "col" }, heading),
  );
  const cells = (row: Row) =>
    columns.map(({ kind, cell }) => {
      // A cell's own size cannot be limited.
      const content = kind === "label" ? element("div", {}, cell(row)) : cell(row);
      return element("td", { className: kind }, content);
    });
  return element(
    "table",
    {},
    element("thead", {}, element("tr", {}, ...headings)),
    element("tbody", {}, ...rows.map((row) => element("tr", {}, ...cells(row)))),
  );
}
