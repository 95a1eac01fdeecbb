"""Takes docs/images/editor.png. Run it as `PYTHONPATH=tests python -m editors.screenshot`."""

import tempfile
from pathlib import Path

from editors.workbench import Workbench, chromium, code_server, installed_extension
from support import ROOT

PROGRAM = """\
-- Moves a qubit's state to another qubit.
teleport : Qubit -> Qubit
teleport ψ =
  let (a, b) = CNOT (H |0>, |0>)
      (ψ, a) = CNOT (ψ, a)
      z = measure (H ψ)
      x = measure a
  in b |> when x X |> when z Z

main : Bit
main = |0> |> Rx 1 |> teleport |> measure

copy : Qubit -> (Qubit, Qubit)
copy q = (H q, q)
"""


def main():
    with tempfile.TemporaryDirectory() as scratch, chromium(scale=1) as browser:
        file = Path(scratch, "lambdaQ", "teleport.lq")
        file.parent.mkdir()
        file.write_text(PROGRAM, encoding="utf-8")
        settings = {"editor.cursorBlinking": "solid", "editor.minimap.enabled": False}
        extensions = installed_extension(Path(scratch))
        with code_server(Path(scratch, "home"), extensions, settings=settings) as address:
            size = {"viewport": {"width": 1280, "height": 640}, "device_scale_factor": 1.5}
            window = Workbench(browser, address, file, color_scheme="dark", **size)
            window.command("View: Toggle Primary Side Bar Visibility")
            window.lens("Run").wait_for()
            window.go_to_line(14)
            window.page.keyboard.press("F8")
            window.page.locator(".marker-widget").wait_for()
            for key in ("Control+Home", "ArrowDown", "ArrowDown", "ArrowDown", "End"):
                window.page.keyboard.press(key)
            window.command("lambdaQ: Show Goal")
            window.panel().locator("table").wait_for()
            window.page.mouse.move(0, 0)
            window.page.screenshot(path=ROOT / "docs" / "images" / "editor.png")


if __name__ == "__main__":
    main()
