// A view's requests to the server, of which only the latest matters.
import * as vscode from "vscode";

/** How long typing must pause before a view is brought up to date. */
export const PAUSE_MILLISECONDS = 500;

export class Requests {
  private running: vscode.CancellationTokenSource | undefined;
  private timer: NodeJS.Timeout | undefined;

  /** The token of a new request, which overtakes any that is running or waiting. */
  begin(): vscode.CancellationToken {
    this.cancel();
    this.running = new vscode.CancellationTokenSource();
    return this.running.token;
  }

  /** Asks after a while, unless something overtakes it first. */
  postpone(ask: () => Promise<void>, milliseconds = PAUSE_MILLISECONDS): void {
    this.cancel();
    this.timer = setTimeout(() => void ask(), milliseconds);
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.running?.cancel();
    this.running?.dispose();
    this.running = undefined;
  }
}
