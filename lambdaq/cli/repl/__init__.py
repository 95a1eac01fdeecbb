"""The read-eval-print loop.

Start at `commands`, which works on a `lambdaq.session`.
"""
