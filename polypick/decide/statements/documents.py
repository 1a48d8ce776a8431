"""The parts of a certificate about functionals, as they stand in JSON."""

from __future__ import annotations

from typing import Any

from polypick.certificates.certificate import Certificate
from polypick.certificates.check.checker import FORMAT, VERSION
from polypick.certificates.check.fields import text
from polypick.certificates.check.statements.numbers import as_json
from polypick.certificates.check.statements.proof import Numbers, Subject
from polypick.certificates.check.terms import term_json
from polypick.decide.statements.linear import Impossible, Met

Block = dict[str, Any]


def certificate(kind: str, subject: Subject, claim: Block, proof: Block) -> Certificate:
    functionals = [
        [f.kind] if f.argument is None else [f.kind, term_json(f.argument)]
        for f in subject.named.values()
    ]
    about = {
        "model": subject.model,
        "degree": subject.degree and str(subject.degree),
        "functionals": functionals,
        "given": term_json(subject.given),
    }
    envelope = {"format": FORMAT, "version": VERSION, "kind": kind}
    return Certificate(envelope | {"subject": about, "claim": claim, "proof": proof})


def field_block(known: Numbers) -> Block | None:
    field = known.field
    if field is None and not known.radicals:
        return None
    return {
        "polynomial": list(map(str, field.modulus.coeffs())) if field else [],
        "interval": [text(field.low), text(field.high)] if field else [],
        "radicals": [[term_json(term), as_json(x)] for term, x in known.radicals.items()],
    }


def linear_block(proof: Impossible) -> Block:
    steps = [
        {"multipliers": list(map(as_json, y)), "zeros": list(map(as_json, zeros))}
        for y, zeros in proof.steps
    ]
    return {"route": "linear", "field": field_block(proof.known), "steps": steps}


def member_block(met: Met) -> Block:
    def shape(x: Any) -> object:
        return [str(x[0]), list(map(as_json, x[1]))] if isinstance(x, tuple) else as_json(x)

    rays = [[as_json(x), shape(ray.shape)] for x, ray in met.member]
    return {"field": field_block(met.known), "rays": rays}
