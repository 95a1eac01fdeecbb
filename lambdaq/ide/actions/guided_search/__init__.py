"""The search for a term that makes a file's tests pass. It runs programs, so it needs a worker.

Start at `search`. It tries the terms that Fill would, and the `circuits` that fit one of the hole's
`layouts`, and the `judge` runs the tests on each.
"""
