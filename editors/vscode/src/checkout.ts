// The checkout of lambdaQ in which this extension was built, where the server can be installed.
import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

const INSTALLER = join("scripts", "install.py");
const PYTHON = process.platform === "win32" ? "py" : "python3";

/** `build.mjs` records it. It is `undefined` once it has moved, and on another machine. */
export function findCheckout(extension: string): string | undefined {
  const folder = JSON.parse(
    readFileSync(join(extension, "dist", "checkout.json"), "utf8"),
  ) as string;
  return existsSync(join(folder, INSTALLER)) ? folder : undefined;
}

/** It gives `undefined` on success, and otherwise the reason, which may be long. */
export function installServer(checkout: string): Promise<string | undefined> {
  return new Promise((resolve) => {
    execFile(PYTHON, [INSTALLER, "--server-only"], { cwd: checkout }, (error) => {
      if (error?.code !== "ENOENT") resolve(error?.message);
      else resolve(`lambdaQ needs Python 3.11 or later, and ${PYTHON} was not found.`);
    });
  });
}
