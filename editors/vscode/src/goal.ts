// The goal view: a panel that asks the server about the place of the cursor.
import * as vscode from "vscode";
import { columnBeside } from "./columns";
import { pickEntry } from "./entryPicker";
import { pageHtml } from "./html";
import { onOutdated } from "./outdating";
import {
  type Answer,
  type FromGoalPage,
  type Goal,
  LANGUAGES,
  SCHEMES,
  type ToGoalPage,
} from "./protocol";
import { Requests } from "./requests";
import type { Server } from "./server";

// Longer than the time between the repeats of a key that is held down.
const REST_MILLISECONDS = 120;

/** The entry and the call that the user has chosen, and in which definition. */
interface Choice {
  definition: string;
  entry: string | undefined;
  call: number;
}

export class GoalView {
  private readonly panel: vscode.WebviewPanel;
  private readonly requests = new Requests();
  private readonly choices = new Map<string, Choice>();
  private readonly mark = vscode.window.createTextEditorDecorationType({
    borderColor: new vscode.ThemeColor("focusBorder"),
    borderStyle: "dotted",
    borderWidth: "0 0 2px 0",
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });
  private answer: Answer<"goal"> = null;
  /** The file's version when it was last seen to change, which tells typing from moving. */
  private seenVersion: number;

  constructor(
    private editor: vscode.TextEditor,
    private readonly server: Server,
    assets: vscode.Uri,
    onClose: () => void,
  ) {
    this.seenVersion = editor.document.version;
    this.panel = vscode.window.createWebviewPanel(
      "lambdaq.goal",
      "Goal",
      { viewColumn: columnBeside(this.uri), preserveFocus: true },
      { enableScripts: true, localResourceRoots: [assets] },
    );
    this.panel.webview.html = pageHtml(this.panel.webview, assets, "goal");
    const subscriptions = vscode.Disposable.from(
      this.mark,
      this.panel.webview.onDidReceiveMessage((message: FromGoalPage) => this.receive(message)),
      this.panel.onDidChangeViewState(() => {
        if (!this.panel.visible) this.markPlace();
      }),
      vscode.window.onDidChangeActiveTextEditor((active) => this.follow(active)),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (textEditor === vscode.window.activeTextEditor) this.follow(textEditor);
      }),
      onOutdated(
        server,
        () => this.uri,
        () => this.outdate(),
      ),
    );
    this.panel.onDidDispose(() => {
      this.requests.cancel();
      subscriptions.dispose();
      onClose();
    });
  }

  reveal(): void {
    this.panel.reveal(undefined, true);
  }

  /** Shows a later or an earlier visit of the place. */
  async page(step: number): Promise<void> {
    const goal = this.goal;
    if (!goal) return;
    const call = goal.call + step;
    if (call < 0 || call >= goal.calls + Number(goal.more)) return;
    const chosen = this.choices.get(this.uri)?.entry;
    await this.choose(goal, chosen === goal.entry ? chosen : undefined, call);
  }

  async chooseEntry(): Promise<void> {
    const goal = this.goal;
    const picked = goal && (await pickEntry(goal));
    if (picked) await this.choose(goal, picked.entry, 0);
  }

  dispose(): void {
    this.panel.dispose();
  }

  private get uri(): string {
    return this.editor.document.uri.toString();
  }

  private get goal(): Goal | undefined {
    return this.answer && "definition" in this.answer ? this.answer : undefined;
  }

  private async choose(goal: Goal, entry: string | undefined, call: number): Promise<void> {
    this.choices.set(this.uri, { definition: goal.definition, entry, call });
    // A second key may come before the answer, and must count from here.
    this.answer = { ...goal, call };
    await this.refresh();
  }

  private async receive(message: FromGoalPage): Promise<void> {
    switch (message.kind) {
      // The page is loaded anew each time that it comes into sight.
      case "ready":
        return this.refresh();
      case "page":
        return this.page(message.step);
      case "chooseEntry":
        return this.chooseEntry();
    }
  }

  private follow(editor: vscode.TextEditor | undefined): void {
    if (!isProgram(editor)) return;
    const isSame = editor === this.editor;
    if (!isSame) this.editor.setDecorations(this.mark, []);
    const isTyping = isSame && editor.document.version !== this.seenVersion;
    this.editor = editor;
    this.seenVersion = editor.document.version;
    this.outdate(isTyping ? undefined : REST_MILLISECONDS);
  }

  private outdate(milliseconds?: number): void {
    this.post({ kind: "outdated" });
    this.requests.postpone(() => this.refresh(), milliseconds);
  }

  private async refresh(): Promise<void> {
    const token = this.requests.begin();
    if (!this.panel.visible) return;
    this.post({ kind: "outdated" });
    const answer = await this.ask(token);
    if (token.isCancellationRequested) return;
    this.answer = answer;
    this.post({ kind: "answered", answer });
    this.markPlace(this.goal);
  }

  /** In another definition the chosen call means nothing, and the entry only if it gets there. */
  private async ask(token: vscode.CancellationToken): Promise<Answer<"goal">> {
    const { line, character } = this.editor.selection.active;
    const place = { uri: this.uri, position: { line, character } };
    const ask = (entry?: string, call?: number) =>
      this.server.executeQuietly("goal", { ...place, entry, call }, token);
    const choice = this.choices.get(place.uri);
    const answer = await ask(choice?.entry, choice?.call);
    if (!choice || !answer || "error" in answer || answer.definition === choice.definition) {
      return answer;
    }
    const entry = answer.calls ? choice.entry : undefined;
    if (entry === choice.entry && !choice.call) return answer;
    choice.call = 0;
    return ask(entry);
  }

  private markPlace(goal?: Goal): void {
    const ranges = (goal ? [goal.place.range] : []).map(
      ({ start, end }) => new vscode.Range(start.line, start.character, end.line, end.character),
    );
    this.editor.setDecorations(this.mark, ranges);
  }

  private post(message: ToGoalPage): void {
    void this.panel.webview.postMessage(message);
  }
}

function isProgram(editor: vscode.TextEditor | undefined): editor is vscode.TextEditor {
  if (!editor) return false;
  const { languageId, uri } = editor.document;
  return LANGUAGES.includes(languageId) && SCHEMES.includes(uri.scheme);
}

/** Registers the commands of the one goal view. */
export function goalCommands(server: Server, assets: vscode.Uri): vscode.Disposable {
  let view: GoalView | undefined;
  const keep = (opened: GoalView | undefined) => {
    view = opened;
    void vscode.commands.executeCommand("setContext", "lambdaq.goalIsOpen", Boolean(opened));
  };
  const show = () => {
    const { activeTextEditor, visibleTextEditors } = vscode.window;
    const editor = [activeTextEditor, ...visibleTextEditors].find(isProgram);
    if (view) view.reveal();
    else if (editor) keep(new GoalView(editor, server, assets, () => keep(undefined)));
  };
  return vscode.Disposable.from(
    vscode.commands.registerCommand("lambdaq.goal", show),
    vscode.commands.registerCommand("lambdaq.nextCall", () => view?.page(1)),
    vscode.commands.registerCommand("lambdaq.previousCall", () => view?.page(-1)),
    vscode.commands.registerCommand("lambdaq.chooseEntry", () => view?.chooseEntry()),
    { dispose: () => view?.dispose() },
  );
}
