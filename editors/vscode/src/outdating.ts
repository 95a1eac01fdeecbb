// All that can put a result out of date.
import * as vscode from "vscode";
import type { Server } from "./server";

/** Calls the listener whenever the results of the file that `source` then names may differ. */
export function onOutdated(
  server: Server,
  source: () => string | undefined,
  listener: () => void,
): vscode.Disposable {
  return vscode.Disposable.from(
    // The server tells of an edit too, but later if it is busy.
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length && document.uri.toString() === source()) listener();
    }),
    server.onDidOutdate((uri) => {
      if (uri === source()) listener();
    }),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("lambdaq")) listener();
    }),
    server.onDidStart(listener),
  );
}
