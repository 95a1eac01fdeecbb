"""Installs lambdaQ into this checkout's `.venv`, and its extension into VS Code.

It changes no settings: the extension looks for the server in the checkout where it was built.
"""

# With this, an older Python gets as far as saying that it is too old.
from __future__ import annotations

import argparse
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
TOOLS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
EXTENSION = ROOT / "editors" / "vscode"
OLDEST_NODE = (20, 19)
EDITORS = (
    "code",
    "code-insiders",
    "codium",
    "code-server",
    # On macOS, `code` is not on PATH until the user puts it there.
    "/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code",
)


class InstallError(Exception):
    """What stopped the installation, and what the user can do about it."""


def run(*command: str | Path, folder: Path = ROOT, advice: str = "") -> str:
    """Gives what the command printed, which the user sees only if it fails."""
    words = [str(word) for word in command]
    try:
        ended = subprocess.run(
            words,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )
    except OSError as error:
        raise InstallError(f"{words[0]} does not run: {error.strerror}.\n{advice}") from error
    if ended.returncode:
        raise InstallError(f"`{shlex.join(words)}` failed:\n\n{ended.stdout}\n{advice}")
    return ended.stdout


def install_server() -> None:
    print(f"Installing the commands and the language server in {ENVIRONMENT} ...", flush=True)
    python = TOOLS / "python"
    needs_venv = "On Debian and Ubuntu, this needs the package python3-venv."
    if not ENVIRONMENT.exists():
        run(sys.executable, "-m", "venv", "--without-pip", ENVIRONMENT, advice=needs_venv)
    # One that is there may hold the user's own packages, so it is never replaced.
    remove = f"lambdaQ needs Python 3.11 or later there. Remove {ENVIRONMENT} and run this again."
    run(python, "-c", "import sys; sys.exit(sys.version_info < (3, 11))", advice=remove)
    try:
        run(python, "-m", "pip", "--version")
    except InstallError:
        run(python, "-m", "ensurepip", "--default-pip", advice=needs_venv)
    run(python, "-m", "pip", "install", "--quiet", "--editable", ROOT)
    run(TOOLS / "lambdaq-ls", "--version")


def find_editor(named: str | None) -> str | None:
    found = next(filter(None, map(shutil.which, [named] if named else EDITORS)), None)
    return found and str(Path(found).absolute())


def find_npm() -> str:
    wanted = "The VS Code extension is built with Node {}.{} or later".format(*OLDEST_NODE)
    advice = "Install it from https://nodejs.org, and run this again."
    node, npm = shutil.which("node"), shutil.which("npm")
    if not node or not npm:
        raise InstallError(f"{wanted}, and `{'npm' if node else 'node'}` was not found.\n{advice}")
    version = run(node, "--version", advice=advice).strip()
    if tuple(map(int, re.findall(r"\d+", version))) < OLDEST_NODE:
        raise InstallError(f"{wanted}, and yours is {version}.\n{advice}")
    return npm


def install_extension(editor: str) -> None:
    npm = find_npm()
    print("Building the VS Code extension ...", flush=True)
    options = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]
    run(npm, "ci", *options, folder=EXTENSION)
    run(npm, "run", "package", folder=EXTENSION)
    print(f"Installing it with {editor} ...", flush=True)
    run(editor, "--install-extension", EXTENSION / "lambdaq.vsix", "--force")


def explain_missing_editor() -> None:
    print("\nVS Code was not found, so its extension is not installed. If you want it, install")
    print("VS Code and run this again, or name its `code` command with --editor.")
    try:
        find_npm()
    except InstallError as error:
        print(error)


def say_what_is_ready() -> None:
    activate = TOOLS / "activate" if os.name == "nt" else f"source {quoted(TOOLS / 'activate')}"
    print(f"\nThe command `lambdaq` is ready after: {activate}")
    print(f"For Neovim, Helix and Emacs, see docs/editors.md. The server is {TOOLS / 'lambdaq-ls'}")
    other = shutil.which("lambdaq-ls")
    if other and Path(other).resolve().parent != TOOLS.resolve():
        print(f"\nEditors will prefer {other}, which is on PATH. Remove it to use this one.")


def quoted(path: Path) -> str:
    return shlex.quote(str(path))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--editor", metavar="COMMAND", help="VS Code's command, such as `codium`")
    choice.add_argument("--server-only", action="store_true", help="leave VS Code as it is")
    options = parser.parse_args()
    if sys.version_info < (3, 11):  # noqa: UP036 (this runs before anything has checked it)
        sys.exit(f"lambdaQ needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    editor = None if options.server_only else find_editor(options.editor)
    if options.editor and not editor:
        parser.error(f"the editor `{options.editor}` was not found")

    try:
        install_server()
    except InstallError as error:
        sys.exit(f"\nlambdaQ is not installed. {error}".rstrip())
    try:
        if editor:
            install_extension(editor)
    except InstallError as error:
        say_what_is_ready()
        sys.exit(f"\nThe extension is not installed. {error}".rstrip())
    say_what_is_ready()
    if editor:
        print("\nVS Code is ready: open a .lq file in any folder. Reload a window that is open.")
    elif not options.server_only:
        explain_missing_editor()
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("\nStopped. Run this again to finish.")
