// What a command acts on when no lens has said.
import * as vscode from "vscode";
import type { Action, Target } from "./protocol";

/** The definition under the cursor, if it has this action's lens, and otherwise `main`. */
export async function targetAtCursor(
  action: Action,
  uri?: vscode.Uri,
): Promise<Target | undefined> {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const editor = [activeTextEditor, ...visibleTextEditors].find(
    (candidate) => !uri || candidate?.document.uri.toString() === uri.toString(),
  );
  if (!editor) return undefined;
  const { document, selection } = editor;
  const ask = async <T>(command: string) =>
    (await vscode.commands.executeCommand<T[] | undefined>(command, document.uri)) ?? [];
  const [symbols, lenses] = await Promise.all([
    ask<vscode.DocumentSymbol>("vscode.executeDocumentSymbolProvider"),
    ask<vscode.CodeLens>("vscode.executeCodeLensProvider"),
  ]);
  const around = symbols.find(({ range }) => range.contains(selection.active));
  // What has a circuit has a cost and QIR, whether or not a lens shows them.
  const wanted = `lambdaq.${action === "cost" || action === "qir" ? "circuit" : action}`;
  const lens = lenses.find(
    ({ range, command }) => command?.command === wanted && around?.range.contains(range),
  );
  const target = lens?.command?.arguments?.[0] as Target | undefined;
  return target ?? { uri: document.uri.toString(), entry: "main" };
}
