// Keeps the Testing view's tree in step with the workspace: an item for a file, and one for a test.
import * as vscode from "vscode";
import { inLabel } from "./plainText";
import { LANGUAGES, type ListedTest, SCHEMES } from "./protocol";
import type { Server } from "./server";

const PROGRAMS = "**/*.{lq,LQ}";
const PAUSE_MILLISECONDS = 300;

/** A file's URI, or `undefined` for the whole workspace. */
type Scope = string | undefined;

export class TestList {
  private readonly stale = new Set<Scope>();
  private timer: NodeJS.Timeout | undefined;
  // Each listing waits for the one before it, so that an old answer never replaces a newer one.
  private listing = Promise.resolve();
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly controller: vscode.TestController,
    private readonly server: Server,
  ) {
    const { workspace } = vscode;
    const programs = workspace.createFileSystemWatcher(PROGRAMS, false, false, true);
    // A folder that is deleted or moved is reported without its files.
    const deletions = workspace.createFileSystemWatcher("**", true, true, false);
    this.subscriptions = vscode.Disposable.from(
      programs,
      deletions,
      server.onDidStart(() => this.refreshSoon()),
      workspace.onDidChangeWorkspaceFolders(() => this.refreshSoon()),
      workspace.onDidOpenTextDocument((document) => this.follow(document)),
      workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length) this.follow(document);
      }),
      workspace.onDidCloseTextDocument((document) => {
        if (document.isUntitled) controller.items.delete(document.uri.toString());
        else if (isServed(document)) this.refreshSoon();
      }),
      programs.onDidCreate(() => this.refreshSoon()),
      programs.onDidChange((uri) => {
        const isOpen = workspace.textDocuments.some((open) => open.uri.fsPath === uri.fsPath);
        if (!isOpen) this.refreshSoon();
      }),
      deletions.onDidDelete((uri) => {
        const gone = `${uri.toString()}/`;
        if (itemsOf(controller.items).some(({ id }) => `${id}/`.startsWith(gone)))
          this.refreshSoon();
      }),
    );
  }

  /** Lists these tests again at once, with any others that are due. */
  async refresh(scope?: Scope): Promise<void> {
    clearTimeout(this.timer);
    this.stale.add(scope);
    const scopes = this.stale.has(undefined) ? [undefined] : [...this.stale];
    this.stale.clear();
    for (const each of scopes) this.listing = this.listing.then(() => this.list(each));
    await this.listing;
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }

  private refreshSoon(scope?: Scope): void {
    clearTimeout(this.timer);
    this.stale.add(scope);
    this.timer = setTimeout(() => void this.refresh(scope), PAUSE_MILLISECONDS);
  }

  private follow(document: vscode.TextDocument): void {
    if (!isServed(document)) return;
    const uri = document.uri.toString();
    const file = this.controller.items.get(uri);
    if (file && document.isDirty) this.controller.invalidateTestResults(file);
    if (file || document.getText().includes("test")) this.refreshSoon(uri);
  }

  private async list(scope: Scope): Promise<void> {
    const tests = await this.server.listTests(scope);
    if (!tests) return;
    const byFile = new Map<string, ListedTest[]>();
    for (const test of tests) {
      // The server has its own way to spell the URI of a file that is not open.
      const uri = scope ?? vscode.Uri.parse(test.uri).toString();
      byFile.set(uri, [...(byFile.get(uri) ?? []), test]);
    }
    const earlier = scope ? [scope] : itemsOf(this.controller.items).map(({ id }) => id);
    for (const uri of earlier) if (!byFile.has(uri)) this.controller.items.delete(uri);
    byFile.forEach((own, uri) => this.show(vscode.Uri.parse(uri), own));
  }

  private show(uri: vscode.Uri, tests: ListedTest[]): void {
    const { controller } = this;
    const id = uri.toString();
    const label = inLabel(vscode.workspace.asRelativePath(uri));
    const file = controller.items.get(id) ?? controller.createTestItem(id, label, uri);
    controller.items.add(file);
    file.children.replace(
      tests.map(({ name, range: { start, end } }) => {
        const item = file.children.get(name) ?? controller.createTestItem(name, name, uri);
        item.range = new vscode.Range(start.line, start.character, end.line, end.character);
        return item;
      }),
    );
  }
}

export function itemsOf(collection: vscode.TestItemCollection): vscode.TestItem[] {
  return [...collection].map(([, item]) => item);
}

function isServed({ languageId, uri }: vscode.TextDocument): boolean {
  return LANGUAGES.includes(languageId) && SCHEMES.includes(uri.scheme);
}
