"""`--by`: one answer for each group of rows, and the worst of them as the answer for all.

Each group is fitted by itself, so a target is met only if every group meets it.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from stressrel.analysis.observations import ReadData
from stressrel.analysis.progress import part_of_the_work
from stressrel.analysis.result import Findings
from stressrel.errors import InputError
from stressrel.reading import split


def by_groups(data: ReadData, by: str, analyse: Callable[[ReadData], Findings]) -> Findings:
    """The findings of the group with the lowest bound, which also hold those of every group."""
    parts, groups = split(data, by), dict[str, Findings]()
    for label, part in parts.items():
        try:
            with part_of_the_work(f"Group {len(groups) + 1} of {len(parts)}"):
                groups[label] = replace(analyse(part), by=by, group=label)
        except InputError as error:
            raise InputError(f"with {by} = {label}: {error}") from None
    worst = min(groups.values(), key=_lowest_bound_first)
    warnings = (*worst.warnings, *_further_warnings(worst, groups), *_larger_factor(worst, groups))
    return replace(worst, groups=groups, warnings=warnings)


def _lowest_bound_first(findings: Findings) -> tuple[float, float]:
    """A sort key. Without R, the bound is the B-basis. A group that has no bound comes first."""
    if r := findings.reliability:
        # Bounds that round to 1 still differ in their failure probabilities.
        key = r.lower_bound, -r.failure_upper_bound
    else:
        key = findings.basis.b if findings.basis else math.nan, 0
    return (-math.inf, 0) if math.isnan(key[0]) else key


def _further_warnings(worst: Findings, groups: Mapping[str, Findings]) -> Iterator[str]:
    """The warnings that only other groups have, each with the labels of those groups."""
    labels: dict[str, list[str]] = {}
    for label, findings in groups.items():
        for warning in findings.warnings:
            if warning not in worst.warnings:
                labels.setdefault(warning, []).append(label)
    for warning, concerned in labels.items():
        yield f"With {worst.by} = {' or '.join(concerned)}: {warning}"


def _larger_factor(worst: Findings, groups: Mapping[str, Findings]) -> Iterator[str]:
    """Warn if another group needs a larger strength factor, as one with more scatter may."""
    if worst.target is None or math.isnan(factor := worst.target.strength_factor):
        return
    needier = [
        label
        for label, findings in groups.items()
        if (target := findings.target)
        and (
            target.strength_factor > factor
            or (math.isnan(target.strength_factor) and not target.met)
        )
    ]
    if needier:
        yield (
            f"The strength factor is that of {worst.by} = {worst.group}, and is not enough for "
            f"{' or '.join(needier)}. Take the largest of the groups' factors."
        )
