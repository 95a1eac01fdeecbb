"""The pass over the typed tree that infers sizes, and proves or refutes each demand on one.

Start at `analysis`, then `expressions` and `calls`. `definitions` runs the pass on a group, and
`findings` is what the editor and the evaluator read.
"""
