// Shows OpenQASM or QIR as a read-only document, which can be saved but never asks to be.
import * as vscode from "vscode";
import { columnBeside } from "./columns";
import { onOutdated } from "./outdating";
import { ACTIONS, type Answer, type Export, type Target } from "./protocol";
import { Requests } from "./requests";
import type { Server } from "./server";

const SCHEME = "lambdaq-qasm";

/** One document's text, which follows its program while it is visible. */
class Listing {
  text = "";
  isOutdated = false;
  /** Why the text could not be brought up to date. */
  obstacle: string | undefined;
  private isSound = false;
  private isDue = false;
  private readonly requests = new Requests();
  private readonly subscription: vscode.Disposable;

  constructor(
    readonly uri: vscode.Uri,
    private readonly action: Export,
    private readonly target: Target,
    private readonly server: Server,
    private readonly onChange: () => void,
  ) {
    this.subscription = onOutdated(
      server,
      () => target.uri,
      () => {
        this.isOutdated = this.isDue = true;
        this.requests.postpone(() => this.catchUp());
        onChange();
      },
    );
  }

  get editors(): vscode.TextEditor[] {
    const own = this.uri.toString();
    return vscode.window.visibleTextEditors.filter(
      ({ document }) => document.uri.toString() === own,
    );
  }

  /** A failure is shown as a comment, where its excerpt keeps its layout, if nothing better is. */
  take(answer: Answer<Export>): void {
    if ("error" in answer && this.isSound) {
      this.obstacle = answer.text;
    } else {
      const mark = this.action === "qasm" ? "// " : "; ";
      this.isSound = !("error" in answer);
      this.text = this.isSound ? answer.text : answer.text.replace(/^/gm, mark);
      this.isOutdated = this.isDue;
      this.obstacle = undefined;
    }
    this.onChange();
  }

  async catchUp(): Promise<void> {
    if (!this.isDue || !this.editors.length) return;
    this.isDue = false;
    const token = this.requests.begin();
    const answer = await this.server.executeQuietly(this.action, this.target, token);
    if (!token.isCancellationRequested) this.take(answer);
  }

  dispose(): void {
    this.requests.cancel();
    this.subscription.dispose();
  }
}

export class QasmDocuments implements vscode.TextDocumentContentProvider {
  private readonly listings = new Map<string, Listing>();
  private readonly changes = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changes.event;
  private readonly dimmed = vscode.window.createTextEditorDecorationType({ opacity: "0.4" });
  private readonly obstructed = vscode.window.createTextEditorDecorationType({
    after: {
      contentText: "Out of date. Hover for why.",
      color: new vscode.ThemeColor("errorForeground"),
      margin: "0 0 0 2em",
    },
  });
  private readonly subscriptions = vscode.Disposable.from(
    this.changes,
    this.dimmed,
    this.obstructed,
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
    vscode.window.onDidChangeVisibleTextEditors(() => {
      for (const listing of this.listings.values()) {
        this.decorate(listing);
        void listing.catchUp();
      }
    }),
  );

  constructor(private readonly server: Server) {}

  provideTextDocumentContent(uri: vscode.Uri): string {
    const listing = this.listings.get(uri.toString());
    return listing?.text ?? "// Click the QASM lens to write this again.\n";
  }

  async show(action: Export, target: Target): Promise<void> {
    const name = target.entry.replace(/[\\/\s]+/g, " ");
    const path = `/${name}.${action === "qasm" ? "qasm" : "ll"}`;
    const uri = vscode.Uri.from({ scheme: SCHEME, path, query: target.uri });
    // It is made first, so that it hears of an edit during the request.
    const listing: Listing = new Listing(uri, action, target, this.server, () =>
      this.redraw(listing),
    );
    const answer = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title: ACTIONS[action], cancellable: true },
      async (_, cancellation) => {
        const answer = await this.server.execute(action, target, cancellation, () => undefined);
        return cancellation.isCancellationRequested ? undefined : answer;
      },
    );
    if (!answer) {
      listing.dispose();
      return;
    }
    this.listings.get(uri.toString())?.dispose();
    this.listings.set(uri.toString(), listing);
    listing.take(answer);
    let document = await vscode.workspace.openTextDocument(uri);
    // An extension for OpenQASM, if there is one, knows more than our grammar does.
    if (action === "qasm" && document.languageId === "plaintext") {
      document = await vscode.languages.setTextDocumentLanguage(document, "lambdaq-qasm");
    }
    const viewColumn = columnBeside(target.uri);
    await vscode.window.showTextDocument(document, { viewColumn, preserveFocus: true });
  }

  dispose(): void {
    this.listings.forEach((listing) => listing.dispose());
    this.subscriptions.dispose();
  }

  private redraw(listing: Listing): void {
    if (!listing.isOutdated) this.changes.fire(listing.uri);
    this.decorate(listing);
  }

  private decorate({ editors, isOutdated, obstacle }: Listing): void {
    const hoverMessage = new vscode.MarkdownString().appendCodeblock(obstacle ?? "", "text");
    for (const editor of editors) {
      const { document } = editor;
      const all = new vscode.Range(0, 0, document.lineCount, 0);
      const { range } = document.lineAt(0);
      editor.setDecorations(this.dimmed, isOutdated ? [all] : []);
      editor.setDecorations(this.obstructed, obstacle ? [{ range, hoverMessage }] : []);
    }
  }
}
