"""`--paired`: each row is one unit, with its own stress and its own strength.

The two may then depend on each other, so they are not fitted apart. A unit holds if its margin is
positive:

    R = P(strength - stress > 0)

The margins are therefore fitted as one sample of strengths, against a known stress of 0. If the
strength lies in (a, b] and the stress in (c, d], the margin lies between a - d and b - c.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stressrel.analysis.observations import Observations, ReadData, ends_of, tabulated
from stressrel.analysis.strength_factor import FACTOR_TOLERANCE
from stressrel.analysis.wording import place
from stressrel.errors import InputError, flag
from stressrel.inference.batch import Inference
from stressrel.inference.selection import encode
from stressrel.methods import BUILT_IN
from stressrel.model.model import KnownVariable
from stressrel.model.priors import Prior
from stressrel.model.target import Target
from stressrel.reading import DataSet, Records
from stressrel.reading.records import to_records


def paired_observations(data: ReadData, zero: tuple[KnownVariable, ...]) -> Observations:
    """The sample of the margins. `zero` is the known stress that they are set against."""
    if not (isinstance(data, DataSet) and data.aligned):
        raise InputError(
            f"{flag('paired')} needs each unit's stress beside its strength; give them as two "
            "columns of one table, or in Python as two lists of the same length"
        )
    for side, other in (("stress", "strength"), ("strength", "stress")):
        _check_pairs(side, getattr(data, side), other, getattr(data, other))
    stress, strength = (
        records.heading or records.label for records in (data.stress, data.strength)
    )
    note = f"Each row is one unit. Its margin, {strength!r} less {stress!r}, is fitted against 0."
    margins = {"strength": _margins(data)}
    observations = Observations.of_records(margins, data.unit, (*data.notes, note), 0, zero)
    return replace(observations, columns=data)


def _check_pairs(side: str, records: Records, other: str, others: Records) -> None:
    """Refuse the first row of this side that is not one unit with a value of the other side."""
    faults = {
        f"has no {other} beside it; complete the row or delete it": ~np.isin(
            records.line, others.line
        ),
        "stands for several units, or for none; give each unit a row": (
            records.failed + records.censored != 1
        ),
    }
    if records.entry is not None:
        faults["has a delayed entry, which a margin cannot have"] = records.entry > -np.inf
    for complaint, rows in faults.items():
        if rows.any():
            where = place(records, side, int(rows.argmax()))
            raise InputError(f"{where}: with {flag('paired')}, this {side} {complaint}")


def _margins(data: DataSet, factor: float = 1.0) -> Records:
    """Each unit's margin, with its strength multiplied by `factor`."""
    stress, strength = map(Records.take, (data.stress, data.strength), data.pairs())
    (stress_low, stress_high), (low, high) = ends_of(stress), ends_of(strength)
    ends = {"lower": factor * low - stress_high, "upper": factor * high - stress_low}
    if (unknown := np.isinf(ends["lower"]) & np.isinf(ends["upper"])).any():
        raise InputError(
            f"{place(strength, 'strength', int(unknown.argmax()))}: the stress and the strength "
            "are both censored, which says nothing of the margin; delete the row"
        )
    margins = to_records(ends, "margin", strength.line, strength.source, "row")
    return replace(
        margins, checksum=strength.checksum, ignored=strength.ignored, selection=strength.selection
    )


def paired_warnings(observations: Observations) -> Iterator[str]:
    (margins,) = observations.records
    if margins.censored.any() or margins.lower is not None:
        yield (
            "Some margins are censored. Where a margin is cut off depends on its unit's other "
            "value, and the fit does not allow for that, so the bound is only approximate."
        )


def judge_pairs(
    goal: float, data: DataSet, inference: Inference, interval: str, prior: Prior
) -> Target:
    """Judge the target as `strength_factor.judge` does, for margins.

    A factor multiplies the strengths, from which the margins are then formed and fitted again.
    """

    def bound_at(factor: float) -> float:
        stronger = inference
        if factor != 1:
            in_user_units = (tabulated("margin", _margins(data, factor), 0),)
            average = inference.average and replace(inference.average, in_user_units=in_user_units)
            samples = encode(inference.model, in_user_units)
            stronger = Inference(inference.setting, samples, inference.seed, average)
        return float(BUILT_IN[interval](stronger.one_sided(), prior)[0, 0])

    # A known sd of the margins says nothing of what it would be with other strengths.
    if inference.model.variables[0].fixed:
        return Target.without_factor(goal, bound_at(1))
    return Target.judge(goal, bound_at, FACTOR_TOLERANCE)
