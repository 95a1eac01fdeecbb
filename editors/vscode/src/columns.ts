import * as vscode from "vscode";

/** Where results go: beside the code, even if the focus is already there. */
export function columnBeside(uri: string): vscode.ViewColumn {
  const editor = vscode.window.visibleTextEditors.find(
    ({ document }) => document.uri.toString() === uri,
  );
  if (!editor?.viewColumn) return vscode.ViewColumn.Beside;
  // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- columns count from 1
  return editor.viewColumn + 1;
}
