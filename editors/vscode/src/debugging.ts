// Starts `lambdaq debug`, for F5 and the Debug lens, with no need of a launch.json.
import * as vscode from "vscode";
import { commandBeside } from "./locate";
import { LANGUAGES, type Target } from "./protocol";
import type { Server } from "./server";
import { targetAtCursor } from "./target";

const TYPE = "lambdaq";

export function debugging(server: Server): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.commands.registerCommand("lambdaq.debug", async (given?: Target) => {
      await server.ready();
      const target = given ?? (await targetAtCursor("run"));
      if (target) await start(target);
    }),
    vscode.debug.registerDebugConfigurationProvider(TYPE, {
      // With no launch.json, F5 gives an empty one.
      resolveDebugConfiguration(_, given) {
        if (given.type) return given;
        const document = vscode.window.activeTextEditor?.document;
        if (!document || !LANGUAGES.includes(document.languageId)) return undefined;
        const made = configuration(document.uri, "main");
        return made && { ...given, ...made };
      },
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, {
      async createDebugAdapterDescriptor() {
        await server.ready();
        const command = server.command && commandBeside(server.command);
        if (!command) throw new Error("The command lambdaq was not found beside lambdaq-ls.");
        return new vscode.DebugAdapterExecutable(command, ["debug"]);
      },
    }),
  );
}

async function start({ uri, entry }: Target): Promise<void> {
  const file = vscode.Uri.parse(uri);
  const made = configuration(file, entry);
  if (!made) return;
  // With nothing to stop it, the run would only be a slow one.
  const stopOnEntry = !vscode.debug.breakpoints.some(
    (point) =>
      point.enabled &&
      point instanceof vscode.SourceBreakpoint &&
      /\.(lq|fq|sg)$/.test(point.location.uri.path),
  );
  // VS Code shows the variables by itself only at a breakpoint.
  if (stopOnEntry) await vscode.commands.executeCommand("workbench.view.debug");
  const folder = vscode.workspace.getWorkspaceFolder(file);
  await vscode.debug.startDebugging(folder, { ...made, stopOnEntry });
}

function configuration(file: vscode.Uri, entry: string): vscode.DebugConfiguration | undefined {
  if (file.scheme !== "file") {
    void vscode.window.showErrorMessage("Save the program in a file to debug it.");
    return undefined;
  }
  const seed = vscode.workspace.getConfiguration("lambdaq").get<number | null>("seed");
  const name = `Debug ${entry}`;
  return { type: TYPE, request: "launch", name, program: file.fsPath, entry, seed };
}
