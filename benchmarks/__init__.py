"""lambdaQ beside its peers. Run `python -m benchmarks --help` from the checkout."""

import os

# Q#'s package reports its use over the network unless it is told not to.
os.environ["QDK_PYTHON_TELEMETRY"] = "none"
