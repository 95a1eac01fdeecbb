// A panel beside the code, which asks the server for one kind of result and hands it to its page.
import { posix } from "node:path";
import * as vscode from "vscode";
import { columnBeside, columnOfCode } from "./columns";
import { pageHtml } from "./html";
import { onOutdated } from "./outdating";
import {
  ACTIONS,
  type Answer,
  type FromPage,
  type Sampling,
  type Target,
  type ToPage,
  type View,
} from "./protocol";
import { Requests } from "./requests";
import type { Server } from "./server";

export class Panel {
  private readonly panel: vscode.WebviewPanel;
  private readonly requests = new Requests();
  private answer: Answer<View> | undefined;
  private boxesOfAnswer: string[] = [];
  /** The last that the page has been told since the answer, to tell it again if it is reloaded. */
  private latest: ToPage | undefined;
  private isDue = false;
  private isCancelled = false;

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
    const outdating = onOutdated(
      server,
      () => this.target.uri,
      () => this.outdate(),
    );
    this.panel.onDidDispose(() => {
      this.requests.cancel();
      outdating.dispose();
      onClose();
    });
  }

  async show(target: Target): Promise<void> {
    this.target = target;
    this.panel.reveal(undefined, true);
    const token = this.requests.begin();
    const file = posix.basename(vscode.Uri.parse(target.uri).path);
    this.panel.title = `${ACTIONS[this.view]}: ${file}`;
    this.answer = this.latest = undefined;
    this.isDue = this.isCancelled = false;
    this.post({ kind: "started", entry: target.entry, sampling: this.sampling });
    const answer = await this.server.execute(this.view, target, token, this.reporter(token));
    if (!token.isCancellationRequested) this.take(answer);
  }

  dispose(): void {
    this.panel.dispose();
  }

  private get sampling(): Sampling {
    const settings = vscode.workspace.getConfiguration("lambdaq");
    const { shots = settings.get("shots", 1), noise = settings.get("noise", 0) } = this.target;
    return { shots, noise };
  }

  private outdate(): void {
    // What the user has stopped may be costly, and waits to be asked for again.
    if (this.isCancelled) return;
    this.isDue = true;
    this.tell({ kind: "outdated" });
    this.requests.postpone(() => this.catchUp());
  }

  private async catchUp(): Promise<void> {
    if (!this.isDue || !this.panel.visible) return;
    this.isDue = false;
    const token = this.requests.begin();
    this.tell({ kind: "refreshing", sampling: this.sampling });
    const { view, target } = this;
    const answer = await this.server.executeQuietly(view, target, token, this.reporter(token));
    if (!token.isCancellationRequested) this.take(answer);
  }

  private reporter(token: vscode.CancellationToken): (percentage: number) => void {
    return (percentage) => {
      if (!token.isCancellationRequested) this.post({ kind: "progress", percentage });
    };
  }

  /** Most pauses in typing leave an error, which should not cost the last good result. */
  private take(answer: Answer<View>): void {
    if ("error" in answer && this.answer && !("error" in this.answer)) {
      this.tell({ kind: "obstructed", failure: answer });
      return;
    }
    this.answer = answer;
    this.latest = undefined;
    this.boxesOfAnswer = this.target.boxes ?? [];
    this.post({ kind: "answered", answer, boxes: this.boxesOfAnswer });
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.kind) {
      // The page is loaded anew each time that it comes into sight.
      case "ready":
        this.post({ kind: "started", entry: this.target.entry, sampling: this.sampling });
        if (this.answer)
          this.post({ kind: "answered", answer: this.answer, boxes: this.boxesOfAnswer });
        if (this.latest) this.post(this.latest);
        await this.catchUp();
        break;
      case "again": {
        const { entry, sampling } = message;
        const boxes = entry === this.target.entry ? this.target.boxes : undefined;
        await this.show({ uri: this.target.uri, entry, ...sampling, boxes });
        break;
      }
      case "open":
        this.target = { ...this.target, boxes: message.boxes };
        this.isDue = true;
        this.isCancelled = false;
        await this.catchUp();
        break;
      case "reveal":
        await this.revealSource(message.source);
        break;
      case "cancel":
        this.requests.cancel();
        this.isDue = false;
        this.isCancelled = true;
        this.tell({ kind: "cancelled" });
        break;
      case "save":
        await this.saveDrawing();
        break;
    }
  }

  private async revealSource(index: number): Promise<void> {
    const source = this.answer && "sources" in this.answer && this.answer.sources[index];
    if (!source) return;
    const { line, character } = source.range.start;
    await vscode.window.showTextDocument(vscode.Uri.parse(source.uri), {
      viewColumn: columnOfCode(source.uri, this.target.uri),
      selection: new vscode.Range(line, character, line, character),
    });
  }

  private async saveDrawing(): Promise<void> {
    const { answer } = this;
    if (!answer || !("svg" in answer)) return;
    const source = vscode.Uri.parse(this.target.uri);
    const beside = source.with({ path: source.path.replace(/(\.\w+)?$/, ".svg") });
    const file = await vscode.window.showSaveDialog({
      defaultUri: source.scheme === "file" ? beside : undefined,
      filters: { SVG: ["svg"] },
    });
    if (!file) return;
    try {
      await vscode.workspace.fs.writeFile(file, Buffer.from(answer.svg));
    } catch (error) {
      void vscode.window.showErrorMessage(`The drawing was not saved. ${String(error)}`);
    }
  }

  private tell(message: ToPage): void {
    this.latest = message;
    this.post(message);
  }

  private post(message: ToPage): void {
    void this.panel.webview.postMessage(message);
  }
}
