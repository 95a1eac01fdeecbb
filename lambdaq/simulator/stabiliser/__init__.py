"""The stabiliser engine: Stim's tableau of the Pauli products that leave a state as it is.

Start at `tableau`, then `evolution`. Importing either imports Stim.
"""
