import gc
import os
import signal

import pytest
from hypothesis import settings

# A shell starts a background job deaf to Ctrl-C, and the processes under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

# Aer's and OpenBLAS's threads would spin while they wait, on cores that other tests need.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")

# The same examples on every run, however slow the machine is.
settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")


def pytest_addoption(parser):
    parser.addoption(
        "--update-snapshots",
        action="store_true",
        help="write the snapshots in tests/diagnostics from what lambdaQ now says",
    )


def pytest_configure():
    # At the usual rate, a tenth of the tests' time goes to looking for cycles.
    gc.set_threshold(50_000)


def pytest_collection_finish():
    # The libraries and the tests stay to the end, so no collection need go over them.
    gc.freeze()


@pytest.fixture(autouse=True)
def no_internal_errors(request, caplog):
    """The product contains its own failures and logs them. A test must not pass over one."""
    yield
    if not request.node.get_closest_marker("internal_error"):
        records = [record for record in caplog.get_records("call") if record.exc_info]
        assert [r.exc_info for r in records if r.name.startswith("lambdaq.")] == []
