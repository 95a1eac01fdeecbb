"""Imported by the parent of forked servers, so that their workers are forks too."""

import os
import sys
from io import TextIOWrapper

from forks import Child

from lambdaq_ls import pool


def _start_worker():
    parent = os.environ["PARENT_OF_WORKERS"]
    worker = Child(parent, "lambdaq_ls.worker", [], stderr=sys.stderr.fileno(), options=["-P"])
    worker.stdin = TextIOWrapper(worker.stdin, "ascii")
    worker.stdout = TextIOWrapper(worker.stdout, "ascii")
    return worker


pool._start_worker = _start_worker
