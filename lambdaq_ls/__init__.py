"""The lambdaQ language server. It speaks the protocol, and leaves the thinking to `lambdaq.ide`.

Start at `server`. Each request is answered in `features`.
"""

import argparse
import sys

from lambdaq.base.version import VERSION


def main() -> None:
    parser = argparse.ArgumentParser(prog="lambdaq-ls", description="The lambdaQ language server.")
    parser.add_argument(
        "--stdio", action="store_true", help="use standard input and output (default)"
    )
    parser.add_argument("--version", action="version", version=f"lambdaq-ls {VERSION}")
    parser.add_argument("--clientProcessId", help=argparse.SUPPRESS)
    parser.parse_args()
    from lambdaq_ls.collector import collect_seldom
    from lambdaq_ls.features import create_server

    collect_seldom()
    sys.exit(create_server().serve())
