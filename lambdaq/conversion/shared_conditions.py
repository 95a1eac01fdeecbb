"""Names a condition on many bits, which OpenQASM 2 must repeat for each gate that it guards."""

from collections import Counter
from dataclasses import replace

from lambdaq.conversion import ir
from lambdaq.conversion.names import LocalNames
from lambdaq.conversion.terms import Term, variable

_MAX_REPEATED_BITS = 8


def with_shared_conditions(block: ir.Block, names: LocalNames) -> ir.Block:
    """Such a condition is worked out again only after one of its bits has been written."""
    uses = Counter(statement.condition for statement in block if isinstance(statement, ir.If))
    flags = {
        condition: names.fresh("holds")
        for condition, count in uses.items()
        if count > 1 and len(condition.reads) > _MAX_REPEATED_BITS
    }
    if not flags:
        return block
    result: list[ir.Statement] = []
    written_at: dict[str, int] = {}
    computed_at: dict[Term, int] = {}
    for index, statement in enumerate(block):
        if isinstance(statement, ir.If) and (condition := statement.condition) in flags:
            latest = max(written_at.get(bit, -1) for bit in condition.reads)
            if computed_at.get(condition, -1) <= latest:
                result.append(ir.Assign((flags[condition],), (condition,)))
                computed_at[condition] = index
            statement = replace(statement, condition=variable(flags[condition]))
        result.append(statement)
        written_at |= dict.fromkeys(ir.Uses(statement).writes, index)
    return tuple(result)
