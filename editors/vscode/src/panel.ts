// A panel beside the code, which asks the server for one kind of result and hands it to its page.
import { posix } from "node:path";
import * as vscode from "vscode";
import { columnBeside } from "./columns";
import { pageHtml } from "./html";
import { ACTIONS, type FromPage, type Target, type ToPage, type View } from "./protocol";
import type { Server } from "./server";

export class Panel {
  private readonly panel: vscode.WebviewPanel;
  private request: vscode.CancellationTokenSource | undefined;
  // All that the page has been told about the target, to tell it again whenever it is reloaded.
  private story: ToPage[] = [];

  constructor(
    private readonly view: View,
    private target: Target,
    private readonly server: Server,
    assets: vscode.Uri,
    onClose: () => void,
  ) {
    this.panel = vscode.window.createWebviewPanel(
      `lambdaq.${view}`,
      ACTIONS[view],
      { viewColumn: columnBeside(target.uri), preserveFocus: true },
      { enableScripts: true, localResourceRoots: [assets] },
    );
    this.panel.webview.onDidReceiveMessage((message: FromPage) => this.receive(message));
    this.panel.webview.html = pageHtml(this.panel.webview, assets, view);
    this.panel.onDidDispose(() => {
      this.abandonRequest();
      onClose();
    });
  }

  async show(target: Target): Promise<void> {
    this.target = target;
    this.panel.reveal(undefined, true);
    await this.refresh();
  }

  shows(document: vscode.TextDocument): boolean {
    return this.target.uri === document.uri.toString();
  }

  async refresh(): Promise<void> {
    this.abandonRequest();
    this.request = new vscode.CancellationTokenSource();
    const { token } = this.request;
    const { uri, entry } = this.target;
    const shots = this.target.shots ?? vscode.workspace.getConfiguration("lambdaq").get("shots", 1);
    const file = posix.basename(vscode.Uri.parse(uri).path);
    this.panel.title = `${ACTIONS[this.view]}: ${file}`;
    this.story = [];
    this.tell({ kind: "started", entry, shots });
    const answer = await this.server.execute(this.view, this.target, token, (percentage) => {
      if (!token.isCancellationRequested) this.post({ kind: "progress", percentage });
    });
    if (!token.isCancellationRequested) this.tell({ kind: "answered", answer });
  }

  dispose(): void {
    this.panel.dispose();
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.kind) {
      case "ready":
        this.story.forEach((told) => this.post(told));
        break;
      case "again":
        await this.show({ uri: this.target.uri, entry: message.entry, shots: message.shots });
        break;
      case "cancel":
        this.abandonRequest();
        this.tell({ kind: "cancelled" });
        break;
      case "save":
        await this.saveDrawing();
        break;
    }
  }

  private async saveDrawing(): Promise<void> {
    const last = this.story.at(-1);
    if (last?.kind !== "answered" || !("svg" in last.answer)) return;
    const source = vscode.Uri.parse(this.target.uri);
    const beside = source.with({ path: source.path.replace(/(\.\w+)?$/, ".svg") });
    const file = await vscode.window.showSaveDialog({
      defaultUri: source.scheme === "file" ? beside : undefined,
      filters: { SVG: ["svg"] },
    });
    if (!file) return;
    try {
      await vscode.workspace.fs.writeFile(file, Buffer.from(last.answer.svg));
    } catch (error) {
      void vscode.window.showErrorMessage(`The drawing was not saved. ${String(error)}`);
    }
  }

  private abandonRequest(): void {
    this.request?.cancel();
    this.request?.dispose();
    this.request = undefined;
  }

  private tell(message: ToPage): void {
    this.story.push(message);
    this.post(message);
  }

  private post(message: ToPage): void {
    void this.panel.webview.postMessage(message);
  }
}
