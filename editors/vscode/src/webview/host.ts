// The page's line to the extension.
import type { FromGoalPage, FromPage } from "../protocol";

const host = acquireVsCodeApi();

export function send(message: FromPage | FromGoalPage): void {
  host.postMessage(message);
}

export function listen<Message>(receive: (event: MessageEvent<Message>) => void): void {
  window.addEventListener("message", receive);
  send({ kind: "ready" });
}
