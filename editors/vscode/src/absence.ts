// The notice that there is no language server, and what its buttons do.
import * as vscode from "vscode";
import { installServer } from "./checkout";

/** Why no server runs. */
export interface Absence {
  problem: string;
  /** Whether `lambdaq.serverPath` is set, in which case no other server would be used. */
  isConfigured: boolean;
  /** The checkout in which installing the server would help, if there is one. */
  checkout?: string;
}

type Buttons = Record<string, () => PromiseLike<unknown>>;

const SETTING = "lambdaq.serverPath";
const LINES_OF_A_FAILURE = 12;

export class AbsenceNotice {
  private isInstalling = false;

  constructor(
    private readonly log: vscode.LogOutputChannel,
    private readonly restart: () => Promise<void>,
  ) {}

  async show(absence: Absence): Promise<void> {
    if (this.isInstalling) return;
    const { problem, isConfigured, checkout } = absence;
    const retry = { "Try Again": this.restart };
    const locate = { "Locate…": () => this.locate(absence) };
    if (isConfigured) {
      const open = () => vscode.commands.executeCommand(settingsCommand(), { query: SETTING });
      await offer(problem, { "Open Setting": open, ...retry });
    } else if (checkout) {
      const advice = "It can be installed from your checkout of lambdaQ.";
      const install = () => this.install(checkout);
      await offer(`${problem} ${advice}`, { Install: install, ...locate, ...retry });
    } else {
      const advice = "Run 'python3 scripts/install.py' in a checkout of lambdaQ, or locate it.";
      await offer(`${problem} ${advice}`, { ...locate, ...retry });
    }
  }

  private async install(checkout: string): Promise<void> {
    this.isInstalling = true;
    this.log.info(`Installing the server in ${checkout}`);
    const failure = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title: "Installing lambdaQ's server…" },
      () => installServer(checkout),
    );
    this.isInstalling = false;
    if (!failure) return this.restart();
    this.log.error(failure);
    // Unlike a notification, a dialog shows several lines, and makes no links of them.
    const detail = failure.trim().split("\n").slice(-LINES_OF_A_FAILURE).join("\n");
    await offer(
      "The language server could not be installed.",
      { "Install Again": () => this.install(checkout) },
      { modal: true, detail },
    );
  }

  /** The change to the setting starts the server. */
  private async locate(absence: Absence): Promise<void> {
    const title = `Choose lambdaq-ls, to be saved as ${SETTING}`;
    const [file] = (await vscode.window.showOpenDialog({ title })) ?? [];
    if (!file) return this.show(absence);
    const settings = vscode.workspace.getConfiguration();
    await settings.update(SETTING, file.fsPath, vscode.ConfigurationTarget.Global);
  }
}

async function offer(
  message: string,
  buttons: Buttons,
  options: vscode.MessageOptions = {},
): Promise<void> {
  const choice = await vscode.window.showErrorMessage(message, options, ...Object.keys(buttons));
  if (choice) await buttons[choice]?.();
}

/** The one that opens the settings in which the path is set. */
function settingsCommand(): string {
  const inWorkspace = vscode.workspace.getConfiguration().inspect(SETTING)?.workspaceValue;
  if (inWorkspace) return "workbench.action.openWorkspaceSettings";
  return `workbench.action.open${vscode.env.remoteName ? "Remote" : ""}Settings`;
}
