// Moves the cursor from hole to hole. The server marks each with a diagnostic.
import * as vscode from "vscode";

const NOTICE_MILLISECONDS = 3000;

/** It goes round from one end of the file to the other. */
export function goToHole(direction: "next" | "previous"): void {
  const editor = vscode.window.activeTextEditor;
  if (!editor) return;
  const holes = vscode.languages
    .getDiagnostics(editor.document.uri)
    .filter(({ source, code }) => source === "lambdaq" && code === "hole")
    .map(({ range }) => range)
    .sort((a, b) => a.start.compareTo(b.start));
  const cursor = editor.selection.start;
  const hole =
    direction === "next"
      ? (holes.find(({ start }) => start.isAfter(cursor)) ?? holes[0])
      : (holes.findLast(({ start }) => start.isBefore(cursor)) ?? holes.at(-1));
  if (!hole) {
    vscode.window.setStatusBarMessage("This file has no holes.", NOTICE_MILLISECONDS);
    return;
  }
  // It is selected, so that typing replaces it.
  editor.selection = new vscode.Selection(hole.end, hole.start);
  editor.revealRange(hole, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}
