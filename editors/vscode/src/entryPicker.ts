// Asks from which entry the goal view should reach a definition.
import * as vscode from "vscode";
import { inLabel } from "./plainText";
import type { Goal } from "./protocol";

interface Item extends vscode.QuickPickItem {
  /** Without one, the server chooses. */
  entry?: string;
}

/** It offers what reaches the definition, and whatever is typed. It is `undefined` if dismissed. */
export function pickEntry({ definition, entries, entry }: Goal): Promise<Item | undefined> {
  const known = [...new Set([...entries, ...(entry === null ? [] : [entry])])];
  const offers: Item[] = [
    ...known.map((name) => item(name, name === entry ? "in use" : "")),
    { label: "Automatic", description: "the first entry that gets there" },
  ];
  const picker = vscode.window.createQuickPick<Item>();
  picker.placeholder = `Choose an entry, or type any expression that calls ${definition}`;
  picker.items = offers;
  picker.onDidChangeValue((value) => {
    const typed = value.trim();
    const isNew = typed !== "" && !known.includes(typed);
    picker.items = isNew ? [...offers, { ...item(typed, "as typed"), alwaysShow: true }] : offers;
  });
  return new Promise((resolve) => {
    picker.onDidAccept(() => {
      // The item for what is typed may lag behind the last keys.
      const [chosen, typed] = [picker.selectedItems[0], picker.value.trim()];
      resolve((chosen && offers.includes(chosen)) || !typed ? chosen : item(typed, ""));
      picker.hide();
    });
    picker.onDidHide(() => {
      resolve(undefined);
      picker.dispose();
    });
    picker.show();
  });
}

function item(entry: string, description: string): Item {
  return { label: inLabel(entry), description, entry };
}
