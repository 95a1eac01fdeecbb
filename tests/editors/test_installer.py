"""What `scripts/install.py` runs and says, with stand-ins for pip, Node and the editor."""

import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-ins are shell scripts")


class Machine:
    """A checkout with an environment, a home folder, and a PATH that starts empty."""

    def __init__(self, folder):
        self.folder = folder
        self.checkout = folder / "my checkout"
        self.home, self.tools, self.log = folder / "home", folder / "bin", folder / "log"
        for made in (self.checkout / "scripts", self.checkout / "editors/vscode", self.home):
            made.mkdir(parents=True)
        shutil.copy(ROOT / "scripts/install.py", self.checkout / "scripts")
        self.environment = self.checkout / ".venv/bin"
        for name in ("python", "lambdaq-ls"):
            self.add(name, folder=self.environment)

    def add(self, name, then="", folder=None):
        program = (folder or self.tools) / name
        program.parent.mkdir(parents=True, exist_ok=True)
        program.write_text(f'#!/bin/sh\necho "{name} $*" >> "{self.log}"\n{then}\n')
        program.chmod(0o755)

    def add_all(self):
        self.add("node", "echo v20.19.0")
        self.add("npm")
        self.add("code")

    def install(self, *arguments):
        """The exit status, all that was printed, and the commands that ran."""
        self.log.write_text("")
        ended = subprocess.run(
            [sys.executable, self.checkout / "scripts/install.py", *arguments],
            cwd=self.folder,
            env={"PATH": str(self.tools), "HOME": str(self.home)},
            capture_output=True,
            text=True,
        )
        assert "Traceback" not in ended.stderr
        return ended.returncode, ended.stdout + ended.stderr, self.log.read_text().splitlines()


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


def test_it_installs_both_twice_and_touches_nothing_of_the_users(machine):
    machine.add_all()
    (kept := machine.environment / "mine").touch()
    status, said, ran = first = machine.install()
    assert (status, "VS Code is ready" in said, "prefer" in said) == (0, True, False)
    assert f"python -m pip install --quiet --editable {machine.checkout}" in ran
    package = machine.checkout / "editors/vscode/lambdaq.vsix"
    assert ran[-2:] == ["npm run package", f"code --install-extension {package} --force"]
    assert machine.install() == first
    assert (kept.exists(), list(machine.home.iterdir())) == (True, [])


def test_without_the_editor_or_node_it_installs_the_server_and_names_both(machine):
    status, said, ran = machine.install()
    assert (status, ran[-1]) == (0, "lambdaq-ls --version")
    assert "VS Code was not found" in said and "`node` was not found" in said


@pytest.mark.parametrize(
    ("program", "behaviour", "reason"),
    [
        ("node", None, "`node` was not found"),
        ("npm", None, "`npm` was not found"),
        ("node", "echo v20.9.0", "Node 20.19 or later, and yours is v20.9.0"),
        ("npm", "echo no network; exit 1", "no network"),
        ("code", "echo too old >&2; exit 1", "too old"),
    ],
)
def test_it_says_why_the_extension_is_not_installed(machine, program, behaviour, reason):
    machine.add_all()
    if behaviour:
        machine.add(program, behaviour)
    else:
        (machine.tools / program).unlink()
    status, said, _ = machine.install()
    assert (status, "VS Code is ready" in said) == (1, False)
    assert "`lambdaq` is ready" in said and reason in said.split("extension is not installed")[1]


def test_the_editor_can_be_named_or_left_alone(machine):
    machine.add_all()
    machine.add("other", folder=machine.folder / "apps")
    assert machine.install("--editor", "apps/other")[2][-1].startswith("other --install-extension")
    assert machine.install("--server-only")[2][-1] == "lambdaq-ls --version"
    status, said, ran = machine.install("--editor", "absent")
    assert (status, "`absent` was not found" in said, ran) == (2, True, [])


def test_a_broken_environment_is_reported_and_kept(machine):
    (python := machine.environment / "python").unlink()
    python.symlink_to("/nowhere")
    status, said, _ = machine.install()
    assert (status, python.is_symlink()) == (1, True)
    assert f"Remove {machine.checkout / '.venv'}" in said


def test_an_environment_without_pip_gets_it(machine):
    machine.add("python", '[ "$3" != --version ]', folder=machine.environment)
    status, _, ran = machine.install()
    assert (status, "python -m ensurepip --default-pip" in ran) == (0, True)


def test_a_server_that_would_be_preferred_is_named(machine):
    machine.add("lambdaq-ls")
    assert f"Editors will prefer {machine.tools / 'lambdaq-ls'}" in machine.install()[1]
