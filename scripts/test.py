"""Sets up `.venv` with the project and its tools, then runs the tests. Arguments go to pytest."""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
TOOLS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
# What the last installation was made from.
INSTALLED = ENVIRONMENT / "installed"
# Left to itself, xdist starts files of few tests last, and VS Code's is the longest of all.
IN_PARALLEL = ["--numprocesses=auto", "--dist=loadfile", "--no-loadscope-reorder"]


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this runs before anything has checked it)
        sys.exit("lambdaQ needs Python 3.11 or later")
    if not TOOLS.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    variables = {**os.environ, "PATH": os.pathsep.join([str(TOOLS), os.environ.get("PATH", "")])}
    # Without bytecode, each of the tests' many processes would compile the project again.
    variables.pop("PYTHONDONTWRITEBYTECODE", None)

    def run(*arguments: str) -> int:
        return subprocess.call([TOOLS / "python", "-m", *arguments], cwd=ROOT, env=variables)

    wanted = os.fsencode(ROOT) + b"\n" + (ROOT / "pyproject.toml").read_bytes()
    if not INSTALLED.exists() or INSTALLED.read_bytes() != wanted:
        install = ("pip", "install", "--quiet", "--editable", ".[dev]")
        # uv takes a third of pip's time, but does not read pip's settings and so may fail.
        is_installed = shutil.which("uv", path=TOOLS) and run("uv", *install) == 0
        if not is_installed and (status := run(*install)):
            return status
        INSTALLED.write_bytes(wanted)
    return run("pytest", *IN_PARALLEL, "-rs", *sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
