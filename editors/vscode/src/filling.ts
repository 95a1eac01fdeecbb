// The action "Fill so that the tests pass". The server searches, and makes the edit itself.
import * as vscode from "vscode";
import { inNotification } from "./plainText";
import type { Hole } from "./protocol";
import type { Server } from "./server";

export async function fillToPassTests(server: Server, hole: Hole): Promise<void> {
  const title = "Searching for a term that passes the tests";
  const answer = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Notification, title, cancellable: true },
    async (progress, cancellation) => {
      let shown = 0;
      const answer = await server.execute("fillToPassTests", hole, cancellation, (percentage) => {
        progress.report({ increment: percentage - shown });
        shown = percentage;
      });
      return cancellation.isCancellationRequested ? undefined : answer;
    },
  );
  if (!answer) return;
  const text = inNotification(answer.text);
  if ("error" in answer) void vscode.window.showWarningMessage(text);
  else void vscode.window.showInformationMessage(text);
}
