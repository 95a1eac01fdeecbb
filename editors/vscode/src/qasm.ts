// Shows OpenQASM as a read-only document, which can be saved but never asks to be.
import * as vscode from "vscode";
import { columnBeside } from "./columns";
import type { Target } from "./protocol";
import type { Server } from "./server";

const SCHEME = "lambdaq-qasm";

export class QasmDocuments implements vscode.TextDocumentContentProvider {
  private readonly texts = new Map<string, string>();
  private readonly changes = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changes.event;
  private readonly subscriptions = vscode.Disposable.from(
    this.changes,
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
  );

  constructor(private readonly server: Server) {}

  provideTextDocumentContent(uri: vscode.Uri): string {
    return this.texts.get(uri.toString()) ?? "// Click the QASM lens to write this again.\n";
  }

  /** A failure is shown in the same place, as a comment, where its excerpt keeps its layout. */
  async show(target: Target): Promise<void> {
    const answer = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title: "QASM", cancellable: true },
      async (_, cancellation) => {
        const answer = await this.server.execute("qasm", target, cancellation, () => undefined);
        return cancellation.isCancellationRequested ? undefined : answer;
      },
    );
    if (!answer) return;
    const text = "error" in answer ? answer.text.replace(/^/gm, "// ") : answer.text;
    const name = target.entry.replace(/[\\/\s]+/g, " ");
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${name}.qasm`, query: target.uri });
    this.texts.set(uri.toString(), text);
    this.changes.fire(uri);
    let document = await vscode.workspace.openTextDocument(uri);
    // An extension for OpenQASM, if there is one, knows more than our grammar does.
    if (document.languageId === "plaintext") {
      document = await vscode.languages.setTextDocumentLanguage(document, "lambdaq-qasm");
    }
    const viewColumn = columnBeside(target.uri);
    await vscode.window.showTextDocument(document, { viewColumn, preserveFocus: true });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}
