// Finds the language server's executable.
import { accessSync, constants, realpathSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, isAbsolute, join, resolve } from "node:path";

const NAME = "lambdaq-ls";
const ON_WINDOWS = process.platform === "win32";

export interface Places {
  /** The value of `lambdaq.serverPath`. */
  setting: string;
  /** The workspace's folders, or none if it is not trusted. */
  folders: string[];
  /** The value of PATH. */
  path: string;
  /** The checkout in which the extension was built. */
  checkout?: string;
}

/** A setting is final: if it names nothing that runs, no other server stands in for it. */
export function locateServer({ setting, folders, path, checkout }: Places): string | undefined {
  // A relative entry in PATH would let the current folder choose the program.
  const onPath = (name: string) =>
    path
      .split(delimiter)
      .filter((folder) => isAbsolute(folder))
      .map((folder) => join(folder, name));
  const inEnvironments = folders.flatMap((folder) => [serverIn(folder), serverIn(folder, "venv")]);
  let candidates = [...inEnvironments, ...onPath(NAME), ...(checkout ? [serverIn(checkout)] : [])];
  if (setting) {
    const named = setting.replace(/^~(?=[\\/])/, homedir).replace(/^\$\{workspaceFolder\}/, ".");
    if (isAbsolute(named)) candidates = [named];
    else if (/[\\/]/.test(named)) candidates = folders.map((folder) => resolve(folder, named));
    else candidates = onPath(named);
  }
  return candidates.flatMap((file) => (ON_WINDOWS ? [`${file}.exe`, file] : file)).find(runs);
}

/** The command `lambdaq` of the same installation as a server, which may be a link to it. */
export function commandBeside(server: string): string | undefined {
  const name = ON_WINDOWS ? "lambdaq.exe" : "lambdaq";
  const servers = runs(server) ? [realpathSync(server), server] : [];
  return servers.map((file) => join(dirname(file), name)).find(runs);
}

/** Where the server would be in a folder's virtual environment. */
export function serverIn(folder: string, environment = ".venv"): string {
  return join(folder, environment, ON_WINDOWS ? `Scripts/${NAME}.exe` : `bin/${NAME}`);
}

function runs(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
