"""Schemes for the prelude's primitives, which have no body to infer effects from."""

from lambdaq.checker.infer.context import TOP
from lambdaq.checker.infer.elaboration import Signature, record_only
from lambdaq.checker.types.lattice import MEASURING, NO_REASON, TOUCHES
from lambdaq.checker.types.schemes import Scheme, generalise
from lambdaq.checker.types.terms import arrows
from lambdaq.checker.types.unification import flow_holdings
from lambdaq.checker.types.written import WrittenSignature
from lambdaq.stdlib import FORGET, MEASURING_PRIMITIVES, ORACLE_PRIMITIVES, PREPARING_PRIMITIVES


def primitive_scheme(name: str, signature: WrittenSignature) -> Scheme:
    type_ = Signature(signature, TOP, record_only).whole()
    chain = arrows(type_)
    effect = chain[-1].effect
    if name in MEASURING_PRIMITIVES:
        effect.include(MEASURING)
    elif name in PREPARING_PRIMITIVES or effect.masks:
        # A mask means that it was written `Unitary`.
        effect.include(TOUCHES)
    if name == FORGET:
        flow_holdings(chain[0].parameter, effect, NO_REASON)
    for arrow in chain[: ORACLE_PRIMITIVES.get(name, 0)]:
        arrows(arrow.parameter)[0].effect.masks += (0,)
    return generalise(type_, 0)
