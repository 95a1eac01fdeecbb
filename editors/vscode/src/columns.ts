import * as vscode from "vscode";

/** Where results go: beside the code, even if the focus is already there. */
export function columnBeside(uri: string): vscode.ViewColumn {
  const column = columnShowing(uri);
  if (!column) return vscode.ViewColumn.Beside;
  // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- columns count from 1
  return column + 1;
}

/** Where code goes that a result refers to: with the first of these files that is in sight. */
export function columnOfCode(...uris: string[]): vscode.ViewColumn {
  return uris.map(columnShowing).find(Boolean) ?? vscode.ViewColumn.One;
}

function columnShowing(uri: string): vscode.ViewColumn | undefined {
  return vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri)
    ?.viewColumn;
}
