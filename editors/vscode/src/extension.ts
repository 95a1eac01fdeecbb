// Wires commands and events to the server, the panels, the OpenQASM documents and the tests.
import * as vscode from "vscode";
import { convert } from "./converting";
import { debugging } from "./debugging";
import { fillToPassTests } from "./filling";
import { goalCommands } from "./goal";
import { goToHole } from "./holes";
import { indentAsTyped } from "./indentation";
import { Panel } from "./panel";
import { ACTIONS, type Action, type Hole, type Target, type View } from "./protocol";
import { QasmDocuments } from "./qasm";
import { Server } from "./server";
import { targetAtCursor } from "./target";
import { Testing } from "./testing";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = (running = new Server(context.extensionPath));
  const qasm = new QasmDocuments(server);
  const testing = new Testing(server);
  const panels = new Map<View, Panel>();
  const assets = vscode.Uri.joinPath(context.extensionUri, "dist");

  /** A lens gives a target, a button in the editor's title its file, and the palette nothing. */
  async function perform(action: Action, given?: Target | vscode.Uri): Promise<void> {
    await server.ready();
    const target =
      !given || given instanceof vscode.Uri
        ? await targetAtCursor(action, given)
        : { entry: "main", ...(given as Pick<Target, "uri">) };
    if (!target) return;
    if (action === "qasm" || action === "qir") return qasm.show(action, target);
    const panel =
      panels.get(action) ?? new Panel(action, target, server, assets, () => panels.delete(action));
    panels.set(action, panel);
    await panel.show(target);
  }

  context.subscriptions.push(
    qasm,
    testing,
    indentAsTyped(),
    debugging(server),
    goalCommands(server, assets),
    { dispose: () => panels.forEach((panel) => panel.dispose()) },
    ...(Object.keys(ACTIONS) as Action[]).map((action) =>
      vscode.commands.registerCommand(`lambdaq.${action}`, (given?: Target | vscode.Uri) =>
        perform(action, given),
      ),
    ),
    vscode.commands.registerCommand("lambdaq.test", (target: Target) => testing.runLens(target)),
    vscode.commands.registerCommand("lambdaq.fillToPassTests", (hole: Hole) =>
      fillToPassTests(server, hole),
    ),
    vscode.commands.registerCommand("lambdaq.convert", () => convert(server)),
    vscode.commands.registerCommand("lambdaq.nextHole", () => goToHole("next")),
    vscode.commands.registerCommand("lambdaq.previousHole", () => goToHole("previous")),
    vscode.commands.registerCommand("lambdaq.restartServer", () => server.restart()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("lambdaq.serverPath")) void server.restart();
    }),
  );
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.dispose();
}
