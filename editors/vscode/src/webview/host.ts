// The page's line to the extension.
import type { FromPage, ToPage } from "../protocol";

const host = acquireVsCodeApi();

export function send(message: FromPage): void {
  host.postMessage(message);
}

export function listen(receive: (message: ToPage) => void): void {
  window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => receive(data));
  send({ kind: "ready" });
}
