"""The debugger: the one machine, with stop points in the user's code, behind a debug adapter.

Start at `timeline`, which steps. `adapter` speaks the Debug Adapter Protocol.
"""
