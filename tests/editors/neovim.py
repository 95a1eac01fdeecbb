"""Real Neovim, with the plug-in on its runtime path."""

import re
import shutil
import time
from contextlib import contextmanager, suppress
from typing import NamedTuple

import pynvim
from editors.common import PATIENCE_SECONDS, require
from support import ROOT

PLUGIN = ROOT / "editors" / "nvim"


class Pane(NamedTuple):
    title: str
    text: str
    is_dimmed: bool


class Neovim:
    def __init__(self, session, folder):
        self.session = session
        self.folder = folder
        self.command = session.command

    def lua(self, expression):
        return self.session.exec_lua(f"return {expression}")

    def until(self, expression):
        """The expression's first value that is neither empty nor false."""
        return self.wait_for(lambda: self.lua(expression), expression)

    def wait_for(self, find, what):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (value := find()):
            assert time.monotonic() < deadline, f"{what}\n{self.messages()}"
            self.lua("vim.wait(20)")
        return value

    def messages(self):
        return self.session.exec_lua("return vim.fn.execute('messages')")

    def edit(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        self.command(f"edit {name}")

    def edit_with_server(self, name, text):
        self.edit(name, text)
        self.wait_for(self.lenses, "lenses")

    def type(self, keys):
        self.session.input(keys)

    def lenses(self):
        """The text of the lenses that are drawn, by line number."""
        self.command("redraw")
        marks = self.lua("vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true })")
        # Neovim 0.11 draws them after the line, and 0.12 above it.
        drawn = [
            (row, chunks)
            for _, row, _, details in marks
            for chunks in [details.get("virt_text", []), *details.get("virt_lines", [])]
        ]
        return {
            row + 1: "".join(text for text, _ in chunks)
            for row, chunks in drawn
            if any("LspCodeLens" in chunk for chunk in chunks)
        }

    def result(self, title):
        """The lines of the split, once it has this title and has stopped working."""
        buffer = self.until("math.max(vim.fn.bufnr('lambdaq://result'), 0)")
        self.until(f"vim.b[{buffer}].lambdaq_title == [[{title}]]")
        self.until(f"not vim.startswith(vim.fn.getbufoneline({buffer}, 1), 'Working')")
        return self.lua(f"vim.fn.getbufline({buffer}, 1, '$')")

    def pane(self, name):
        """The title and the text of the result or the goal, and whether it is dimmed."""
        buffer = self.until(f"math.max(vim.fn.bufnr('lambdaq://{name}'), 0)")
        title, lines, marks = self.lua(
            f"{{ vim.b[{buffer}].lambdaq_title, vim.fn.getbufline({buffer}, 1, '$'), "
            f"vim.api.nvim_buf_get_extmarks({buffer}, -1, 0, -1, {{ details = true }}) }}"
        )
        groups = [details.get("hl_group") for *_, details in marks]
        return Pane(title, "\n".join(lines), "LambdaqOutdated" in groups)

    def fresh(self, name, wanted):
        """The text of a pane, once it is not dimmed and has this in it."""

        def find():
            pane = self.pane(name)
            return not pane.is_dimmed and wanted in pane.text and pane.text

        return self.wait_for(find, wanted)

    def highlighted(self, group):
        """The stretches of text that the syntax file gives this group."""
        return self.session.exec_lua(
            """
            local group, found = ..., {}
            for row, line in ipairs(vim.fn.getline(1, "$")) do
              local kept = line:gsub("().", function(column)
                local id = vim.fn.synIDtrans(vim.fn.synID(row, column, 1))
                return vim.fn.synIDattr(id, "name") ~= group and " " or nil
              end)
              vim.list_extend(found, vim.split(kept, " +", { trimempty = true }))
            end
            return found
            """,
            group,
        )


def neovims():
    """The Neovims that `.ci/editors` has installed, and the one on PATH, by name."""
    installed = {path.parts[-3]: path for path in sorted(ROOT.glob(".neovim/*/bin/nvim"))}
    on_path = shutil.which("nvim")
    return installed | ({"PATH": on_path} if on_path else {})


@contextmanager
def neovim(program, folder, lua, plugin=PLUGIN):
    init = f"vim.opt.runtimepath:append([[{plugin}]]) vim.lsp.enable('lambdaq')"
    arguments = ["--clean", "--embed", "--headless", "-n", "--cmd", f"lua {init} {lua}"]
    session = pynvim.attach("child", argv=[str(program), *arguments])
    # pynvim would set and clear signal handlers around each request, at thrice the request's cost.
    session.loop.add_signal_handler = session.loop.remove_signal_handler = lambda *_: None
    try:
        is_served = session.funcs.has("nvim-0.11.2")
        require(is_served, "Neovim 0.11.2 or later", f"{program} is older")
        nvim = Neovim(session, folder)
        yield nvim
        assert not re.search("deprecated|traceback", nvim.messages())
    finally:
        with suppress(EOFError):
            session.quit()
        session.close()
