// Starts and stops the language server, and sends it commands.
import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { ExecuteCommandRequest, WorkDoneProgress } from "vscode-languageclient/node";
import { type Absence, AbsenceNotice } from "./absence";
import { findCheckout } from "./checkout";
import { Client } from "./client";
import { locateServer, serverIn } from "./locate";
import {
  type Answer,
  type Circuit,
  LANGUAGES,
  type Hole,
  type ListedTest,
  type Place,
  type Results,
  SCHEMES,
  type Target,
} from "./protocol";

const STOPPED = "The language server has stopped. Use the command 'lambdaQ: Restart Server'.";

export class Server {
  private readonly log = vscode.window.createOutputChannel("lambdaQ", { log: true });
  // Each start and stop waits for the one before it, so that two servers never run at once.
  private client: Promise<Client | undefined> = Promise.resolve(undefined);
  private readonly starts = new vscode.EventEmitter<void>();
  readonly onDidStart = this.starts.event;
  private readonly outdatings = new vscode.EventEmitter<string>();
  /** Gives the URI of a file whose text has changed, or that of something that it imports. */
  readonly onDidOutdate = this.outdatings.event;
  private readonly notice = new AbsenceNotice(this.log, () => this.restart());
  private absence: Absence | undefined;
  /** The path of the server, once it is `ready`, if one was found. */
  command: string | undefined;

  /** `extension` is the folder in which the extension is installed. */
  constructor(private readonly extension: string) {}

  async restart(): Promise<void> {
    this.client = this.stop().then(() => this.start());
    if (await this.client) this.starts.fire();
  }

  async dispose(): Promise<void> {
    await this.stop();
    this.starts.dispose();
    this.outdatings.dispose();
    this.log.dispose();
  }

  async ready(): Promise<void> {
    await this.client;
  }

  /**
   * It does not throw: whatever goes wrong is a failure that can be shown. `onProgress` is first
   * called when the work begins.
   */
  async execute<A extends keyof Results>(
    action: A,
    target: Target | Hole | Circuit,
    cancellation: vscode.CancellationToken,
    onProgress: (percentage: number) => void,
  ): Promise<Answer<A>> {
    await this.ready();
    if (this.absence) void this.notice.show(this.absence);
    return this.executeQuietly(action, target, cancellation, onProgress);
  }

  /** For work that the user has not just asked for, and which must bring up no notice. */
  async executeQuietly<A extends keyof Results>(
    action: A,
    target: Target | Hole | Circuit | Place,
    cancellation: vscode.CancellationToken,
    onProgress: (percentage: number) => void = () => undefined,
  ): Promise<Answer<A>> {
    const client = await this.client;
    if (!client?.isRunning()) return failure(this.absence?.problem ?? STOPPED);
    const workDoneToken = randomUUID();
    const listener = client.onProgress(WorkDoneProgress.type, workDoneToken, (progress) => {
      if (progress.kind !== "end") onProgress(progress.percentage ?? 0);
    });
    try {
      const params = { command: `lambdaq.${action}`, arguments: [target], workDoneToken };
      return await client.sendRequest<Answer<A>>(
        ExecuteCommandRequest.method,
        params,
        cancellation,
      );
    } catch (error) {
      return failure(error instanceof Error ? error.message : String(error));
    } finally {
      listener.dispose();
    }
  }

  /** Those of a file, or else of the workspace. It is `undefined` if the server cannot say. */
  async listTests(uri?: string): Promise<ListedTest[] | undefined> {
    const client = await this.client;
    if (!client?.isRunning()) return undefined;
    const params = { command: "lambdaq.listTests", arguments: uri ? [{ uri }] : [] };
    try {
      return await client.sendRequest<ListedTest[]>(ExecuteCommandRequest.method, params);
    } catch (error) {
      this.log.warn(`The tests were not listed. ${String(error)}`);
      return undefined;
    }
  }

  private async start(): Promise<Client | undefined> {
    const setting = vscode.workspace.getConfiguration("lambdaq").get("serverPath", "").trim();
    const folders = vscode.workspace.isTrusted ? (vscode.workspace.workspaceFolders ?? []) : [];
    const checkout = findCheckout(this.extension);
    const isConfigured = setting !== "";
    const command = locateServer({
      setting,
      folders: folders.map((folder) => folder.uri.fsPath),
      path: process.env.PATH ?? "",
      checkout,
    });
    this.command = command;
    this.absence = undefined;
    if (!command) {
      // Paths go to the log: in a notification, one could make a link.
      if (isConfigured) this.log.error(`lambdaq.serverPath names no program: ${setting}`);
      const problem = isConfigured
        ? "The setting lambdaq.serverPath names no program, so there is no language server."
        : "The language server, lambdaq-ls, was not found.";
      this.explain({ problem, isConfigured, checkout });
      return undefined;
    }
    this.log.info(`Starting ${command}`);
    const client = new Client(
      "lambdaq",
      "lambdaQ",
      { command, args: ["--stdio"] },
      {
        documentSelector: LANGUAGES.flatMap((language) =>
          SCHEMES.map((scheme) => ({ language, scheme })),
        ),
        initializationOptions: { showsResults: true, startsDebugger: true },
        initializationFailedHandler: () => false,
        outputChannel: this.log,
      },
    );
    client.onNotification("$/lambdaq/outdated", ({ uri }: { uri: string }) =>
      this.outdatings.fire(uri),
    );
    try {
      await client.start();
      return client;
    } catch {
      this.explain({
        problem: "The language server, lambdaq-ls, does not start. The output channel says why.",
        isConfigured,
        checkout: checkout && command === serverIn(checkout) ? checkout : undefined,
      });
      return undefined;
    }
  }

  private async stop(): Promise<void> {
    const client = await this.client;
    await client?.dispose().catch((error: unknown) => this.log.warn(String(error)));
  }

  private explain(absence: Absence): void {
    this.absence = absence;
    void this.notice.show(absence);
  }
}

function failure(message: string) {
  return { error: message, text: message };
}
