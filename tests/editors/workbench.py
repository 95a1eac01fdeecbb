"""Real VS Code, as code-server in Chromium, with the packed extension installed."""

import json
import os
import re
import shutil
import signal
import subprocess
import threading
import time
from contextlib import closing, contextmanager, suppress
from urllib.parse import quote

from editors.common import PATH_WITH_TOOLS, PATIENCE_SECONDS, require
from playwright.sync_api import expect, sync_playwright
from support import ROOT

EXTENSION = ROOT / "editors" / "vscode"
INSTALLED = ROOT / ".code-server"
CODE_SERVER = [
    INSTALLED / "node/bin/node",
    INSTALLED / "node_modules/code-server/out/node/entry.js",
]
# These keep it off the network and clear of greetings, and make it save as the desktop's does.
# The text editor has its defaults.
SETTINGS = {
    "chat.disableAIFeatures": True,
    "extensions.autoCheckUpdates": False,
    "files.autoSave": "off",
    "git.enabled": False,
    "security.workspace.trust.startupPrompt": "never",
    "workbench.reduceMotion": "on",
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "workbench.startupEditor": "none",
    # The browser's light or dark preference then chooses the theme.
    "window.autoDetectColorScheme": True,
}
_ICONS = {
    "Not yet run": "testing-unset-icon",
    "Running": "loading",
    "Passed": "testing-passed-icon",
    "Failed": "testing-failed-icon",
    "Errored": "testing-error-icon",
    "Skipped": "testing-skipped-icon",
}
_TEN_FRAMES_A_SECOND = """() => {
    const { requestAnimationFrame, cancelAnimationFrame } = window;
    window.requestAnimationFrame = (draw) => setTimeout(() => draw(performance.now()), 100);
    window.cancelAnimationFrame = (id) => clearTimeout(id);
    return () => void Object.assign(window, { requestAnimationFrame, cancelAnimationFrame });
}"""


@contextmanager
def chromium(scale=0.5):
    """Its screen has `scale` pixels to one of a page's. Software draws each, at great cost."""
    remedy = "run `bash .ci/editors`, which needs Node 20 and micromamba, and installs the rest"
    require(shutil.which("npm"), "Node", remedy)
    program = require(shutil.which("chromium"), "Chromium", remedy)
    require((INSTALLED / "installed").exists(), "code-server", remedy)
    require((EXTENSION / "node_modules").exists(), "The extension's node_modules", remedy)
    expect.set_options(timeout=1000 * PATIENCE_SECONDS)
    with sync_playwright() as playwright:
        offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        options = [offline, "--disable-gpu", f"--force-device-scale-factor={scale}"]
        browser = playwright.chromium.launch(executable_path=program, args=options)
        with closing(browser):
            yield browser


def installed_extension(home):
    """Packs and installs it, and gives the folder of extensions, which servers can share."""
    subprocess.run(["npm", "run", "package"], cwd=EXTENSION, check=True)
    folder = home / "extensions"
    options = [f"--extensions-dir={folder}", "--install-extension", EXTENSION / "lambdaq.vsix"]
    subprocess.run([*CODE_SERVER, *options], env=_variables(home, PATH_WITH_TOOLS), check=True)
    return folder


def _variables(home, path):
    return {"HOME": str(home), "TMPDIR": str(home), "PATH": path, "EXTENSIONS_GALLERY": "{}"}


@contextmanager
def code_server(home, extensions, *, path=PATH_WITH_TOOLS, trusted=True, settings=None):
    """Gives its host and port."""
    user = home / ".local/share/code-server/User"
    user.mkdir(parents=True)
    (user / "settings.json").write_text(json.dumps(SETTINGS | (settings or {})))
    options = ["--bind-addr=127.0.0.1:0", "--auth=none", "--disable-telemetry"]
    options += ["--disable-update-check", "--disable-proxy", f"--extensions-dir={extensions}"]
    options += ["--disable-workspace-trust"] if trusted else []
    process = subprocess.Popen(
        [*CODE_SERVER, *options],
        # Without this, VS Code would take PATH from a login shell.
        env={**_variables(home, path), "VSCODE_CLI": "1"},
        stdout=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    watchdog = threading.Timer(PATIENCE_SECONDS, process.kill)
    watchdog.start()
    try:
        announced = (re.search(r"listening on http://([\d.:]+)", line) for line in process.stdout)
        address = next(filter(None, announced))[1]
        watchdog.cancel()
        # A full pipe would stop it.
        threading.Thread(target=process.stdout.read, daemon=True).start()
        yield address
    finally:
        watchdog.cancel()
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _insist(attempt):
    """On a busy machine VS Code may drop a request. Each attempt gets more seconds to wait."""
    for seconds in (4, 8, 16):
        with suppress(AssertionError):
            return attempt(seconds)
    return attempt(PATIENCE_SECONDS)


class Workbench:
    """A window of VS Code, used as a person uses it."""

    def __init__(self, browser, address, file, **page_options):
        self.folder = file.parent
        self.page = browser.new_page(**{"viewport": {"width": 1400, "height": 800}, **page_options})
        self.page.set_default_timeout(1000 * PATIENCE_SECONDS)
        self.code = self.page.locator(".editor-group-container").first
        self.beside = self.page.locator(".editor-group-container").nth(1)
        self.suggestions = self.page.locator(".suggest-widget.visible")
        self.notifications = self.page.locator(".notifications-toasts")
        payload = json.dumps([["openFile", f"vscode-remote://{address}{file}"]])
        self.page.goto(
            f"http://{address}/?folder={quote(str(self.folder))}&payload={quote(payload)}"
        )
        expect(self.code.locator(".view-line").first).to_be_visible()

    def command(self, title):
        self._pick(f">{title}", title)

    def open(self, name):
        """Opens a file by itself, with nothing beside it."""
        if self.beside.count():
            self.code.locator(".tab.active").click()
            self.command("View: Close Editors in Other Groups")
        self._pick(str(self.folder / name), name)
        expect(self.code.locator(f".monaco-editor.focused[data-uri$='/{name}']")).to_be_visible()

    def _pick(self, typed, label):
        self.page.locator(".command-center-center").click()
        self.page.locator(".quick-input-box input").fill(typed)
        self.page.locator(".quick-input-list").get_by_text(label, exact=True).first.click()

    def wait_for(self, condition):
        """For what the page does not show."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            assert time.monotonic() < deadline
            self.page.wait_for_timeout(50)

    def go_to_line(self, number):
        """Tries again if a lens arrives and moves the line from under the mouse."""
        position = self.page.locator("[id='status.editor.selection']")

        def go(seconds):
            self.code.locator(".line-numbers").get_by_text(str(number), exact=True).click()
            self.page.keyboard.press("ArrowLeft")
            self.page.keyboard.press("End")
            at_rest = re.compile(rf"^Ln {number}, Col \d+$")
            expect(position).to_have_text(at_rest, use_inner_text=True, timeout=1000 * seconds)

        _insist(go)

    def show_suggestions(self):
        """Closes any that are showing, and asks afresh."""

        def ask(seconds):
            self.page.keyboard.press("Escape")
            expect(self.suggestions).to_be_hidden()
            self.page.keyboard.press("Control+Space")
            expect(self.suggestions).not_to_contain_text(
                "Loading", use_inner_text=True, timeout=1000 * seconds
            )

        _insist(ask)

    def first_action(self):
        """Opens the code actions, and again if VS Code drops the request for one of its own."""
        first = self.page.locator(".action-widget .monaco-list-row.focused")
        for seconds in (2, 4, 8, PATIENCE_SECONDS):
            self.page.keyboard.press("Control+.")
            with suppress(AssertionError):
                expect(first).to_be_visible(timeout=1000 * seconds)
                break
        return first

    def saved_text(self, name):
        """Saves the file that is showing, and reads it."""

        def save(seconds):
            self.page.keyboard.press("Control+s")
            expect(self.code.locator(".tab.active.dirty")).to_have_count(0, timeout=1000 * seconds)

        _insist(save)
        return (self.folder / name).read_text(encoding="utf-8")

    @contextmanager
    def drawing_little(self):
        """A small window on a slow screen. Drawing in software is half the cost of a key."""
        size = self.page.viewport_size
        self.page.set_viewport_size({"width": 700, "height": 400})
        restore = self.page.evaluate_handle(_TEN_FRAMES_A_SECOND)
        try:
            yield
        finally:
            restore.evaluate("restore => restore()")
            self.page.set_viewport_size(size)

    def lens(self, title, place=0):
        lenses = self.code.locator(".codelens-decoration a:visible")
        return lenses.get_by_text(title, exact=True).nth(place)

    def test_row(self, name, state=None):
        """Its state is read from its icon, since VS Code may leave the spoken label stale."""
        label = re.compile(rf"^{name} \(")
        row = self.page.locator(".test-explorer").get_by_role("treeitem", name=label)
        return row.filter(has=self.page.locator(f".codicon-{_ICONS[state]}")) if state else row

    def token(self, text):
        words = re.compile(rf"^\s*{re.escape(text)}\s*$")
        return self.code.locator(".view-line span span").filter(has_text=words)

    def panel(self):
        """The page of the panel that is showing."""
        outer = self.page.locator("iframe.webview.ready:visible").content_frame
        return outer.locator("#active-frame").content_frame

    def write_settings(self, **settings):
        file = self.folder / ".vscode" / "settings.json"
        file.write_text(json.dumps({f"lambdaq.{name}": value for name, value in settings.items()}))
