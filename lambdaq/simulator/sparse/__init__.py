"""The sparse engine: only the amplitudes that are not zero, each beside its basis state.

Start at `vector`, then `evolution`.
"""
