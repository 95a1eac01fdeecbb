"""The goal view: what is wanted at the cursor, what is there to use, and the quantum state there.

Start at `goal`.
"""
