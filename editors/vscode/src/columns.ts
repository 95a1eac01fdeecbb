import * as vscode from "vscode";

/** Where results go: beside the code, even if the focus is already there. */
export function columnBeside(uri: string): number {
  const editor = vscode.window.visibleTextEditors.find(
    ({ document }) => document.uri.toString() === uri,
  );
  return editor?.viewColumn ? editor.viewColumn + 1 : vscode.ViewColumn.Beside;
}
