"""From a two-stage fit to the fit of margins and dependence together."""

from dataclasses import replace
from typing import Any

from polypick.data.tables.table import Table
from polypick.fitting.families.errors import StandardErrors
from polypick.fitting.families.maximum import FamilyMaximum
from polypick.fitting.families.result import describe_family
from polypick.fitting.joint.maximum import fit_jointly, joint_refitter
from polypick.fitting.result import Fit
from polypick.resampling.bootstrap import Refit


def refit_jointly(table: Table, two_stage: Fit) -> Fit:
    """Return the joint fit of the same model. A polynomial keeps its degree."""
    found = fit_jointly(table, two_stage._sample, _start(two_stage), two_stage.model)
    if isinstance(found.maximum, FamilyMaximum):
        note = "from the joint information"
        if None in found.standard_errors.values():
            note = "none, because the maximum is on the boundary or the likelihood is flat"
        errors = StandardErrors(found.standard_errors, note)
        result: Fit = describe_family(found.maximum, found.sample, errors)
    else:
        result = replace(
            two_stage, pickands=found.pickands, loglik=found.loglik, _sample=found.sample
        )
    return replace(result, converged=found.converged, estimation="joint")


def joint_estimator(fit: Fit) -> Refit:
    """Return the estimator of A behind a joint fit, for resamples in the data's units."""
    refit = joint_refitter(_start(fit), fit.model)
    return lambda values: refit(values).pickands


def _start(fit: Fit) -> Any:
    # A start gives its `degree` or `parameters`. A mixture has neither, but its fit does.
    return fit
