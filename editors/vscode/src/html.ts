// The empty page of a panel. Nothing that a user wrote goes into it: results arrive as messages.
import { randomBytes } from "node:crypto";
import * as vscode from "vscode";
import type { View } from "./protocol";

export function pageHtml(webview: vscode.Webview, assets: vscode.Uri, view: View | "goal"): string {
  const nonce = randomBytes(16).toString("hex");
  const page = view === "goal" ? "goalPage" : "page";
  const address = (file: string) =>
    webview.asWebviewUri(vscode.Uri.joinPath(assets, file)).toString();
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src 'nonce-${nonce}'`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="stylesheet" nonce="${nonce}" href="${address(`${page}.css`)}">
  </head>
  <body data-view="${view}">
    <script nonce="${nonce}" src="${address(`${page}.js`)}"></script>
  </body>
</html>`;
}
