// The command that opens the OpenQASM in the active editor as a new lambdaQ document.
import * as vscode from "vscode";
import { inNotification } from "./plainText";
import type { Server } from "./server";

export async function convert(server: Server): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (!document) return;
  const circuit = { uri: document.uri.toString(), text: document.getText() };
  const title = "Converting to lambdaQ";
  const answer = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Notification, title, cancellable: true },
    async (_, cancellation) => {
      const answer = await server.execute("convert", circuit, cancellation, () => undefined);
      return cancellation.isCancellationRequested ? undefined : answer;
    },
  );
  if (!answer) return;
  if (answer.error !== undefined) {
    void vscode.window.showErrorMessage(inNotification(answer.error));
    return;
  }
  const options = { language: "lambdaq", content: answer.text };
  await vscode.window.showTextDocument(await vscode.workspace.openTextDocument(options));
}
