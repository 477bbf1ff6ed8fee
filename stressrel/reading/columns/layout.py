"""The columns that describe one sample, and what its counts mean.

A sample has a column of times. Its other columns, such as a status or a count, are its details.
Counts can be read in two ways. A life table counts the failed and the censored units at each time.
Other tables have a row for each unit, which a count may repeat. `settle_counts` decides which.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from stressrel.reading import names
from stressrel.reading.columns.cells import read_counts
from stressrel.reading.files.source import quote
from stressrel.reading.files.table import DataColumn, quote_names
from stressrel.reading.names import says_failure
from stressrel.reading.options import column_option

DETAILS = (
    *("status", "censored", "removed", "count", "failures", "repeats"),
    *("lower", "qualifier", "suspensions", "entry", "rank"),
)
# The roles of each set answer the same question, so a sample has one of them at most.
RIVALS = ({"status", "censored"}, {"count", "failures", "repeats"})


@dataclass
class SampleColumns:
    """A column of times and those that describe them. A wide table has one for each sample."""

    time: DataColumn  # Its role is `upper` if it holds the ends of intervals.
    labels: DataColumn | None = None
    details: dict[str, DataColumn] = field(default_factory=dict)  # by role
    leftovers: list[DataColumn] = field(default_factory=list)  # unread columns that may matter

    @property
    def used(self) -> list[DataColumn]:
        return [c for c in (self.time, self.labels, *self.details.values()) if c is not None]

    @property
    def measured(self) -> list[DataColumn]:
        """The columns that are in the unit of the times."""
        roles = ("lower", "entry", "suspensions")
        return [self.time, *(column for role, column in self.details.items() if role in roles)]

    def where(self, keep: NDArray[np.bool_]) -> "SampleColumns":
        """Keep some rows. The leftovers stay whole, as they are judged by all their cells."""
        if keep.all():
            return self
        return replace(
            self,
            time=self.time.where(keep),
            labels=self.labels and self.labels.where(keep),
            details={role: column.where(keep) for role, column in self.details.items()},
        )

    def attach(self, column: DataColumn, role: str) -> None:
        """Add a column. One that the user named displaces one that merely sounds like it."""
        rivals = next((roles for roles in RIVALS if role in roles), {role})
        for other_role in rivals & self.details.keys():
            other = self.details[other_role]
            if _is_life_table({role: column, other_role: other}):
                continue
            if other.given == column.given:
                raise column.source.error(
                    f"each of {quote_names([other, column])} could be the "
                    f"{'status' if 'status' in rivals else other_role} column; "
                    f"name one alone, as in {column_option(other_role, other.name)}"
                )
            if other.given:
                return
            del self.details[other_role]
        self.details[role] = column


def _is_life_table(pair: dict[str, DataColumn]) -> bool:
    """Tell whether columns such as `failed` and `censored` are two counts, and not a status."""
    if pair.keys() != {"status", "censored"} or any(column.given for column in pair.values()):
        return False
    return says_failure(pair["status"].name) and all(c.is_whole for c in pair.values())


def settle_counts(sample: SampleColumns) -> None:
    """Give a column of counts the role `failures` if it counts the failed, or else `count`."""
    details = sample.details
    if {"status", "censored"} <= details.keys():
        _refuse_beside_failures(details.get("count"), details["status"])
        details["failures"] = details.pop("status")
    if "failures" in details:
        counted = [c for c in sample.leftovers if names.tentative_role_of(c.name) == "suspensions"]
        if "censored" in details and details["censored"].is_whole:
            counted.append(details.pop("censored"))
        for column in filter(lambda column: column.is_whole, counted):
            sample.attach(column, "removed")
        _refuse_beside_failures(
            details.get("status") or details.get("censored"), details["failures"]
        )
    if "repeats" in details:
        details["count"] = details.pop("repeats")
    elif {"count", "removed"} <= details.keys():
        _settle_count_beside_removals(sample)
    elif {"status", "removed"} <= details.keys():
        _refuse_ambiguous_status(details["status"], details["removed"])


def _refuse_ambiguous_status(status: DataColumn, removed: DataColumn) -> None:
    """Stop if a column `failed` could be a status or a count.

    As a status its 0 is a censored unit, but as a count it is no unit at all.
    """
    if status.given or not names.words_of(status.name) & {"failed", "dead", "died"}:
        return
    zeros = status.cells == "0"
    if zeros.any() and read_counts(removed.where(zeros), empty=0).all():
        raise status.source.error(
            f"0 in column {quote(status.name)} always goes with {quote(removed.name)} units; pass "
            f"{column_option('failures', status.name)} if the column counts the failures at each "
            f"time, or {column_option('status', status.name)} if 0 is one more censored unit"
        )


def _refuse_beside_failures(extra: DataColumn | None, failures: DataColumn) -> None:
    if extra:
        raise extra.source.error(
            f"column {quote(extra.name)} has no clear meaning if {quote(failures.name)} counts the "
            f"failures at each time; pass {column_option('ignore', extra.name)} if it does, or "
            f"else give it its role with {column_option('ROLE', failures.name)}"
        )


def _settle_count_beside_removals(sample: SampleColumns) -> None:
    """Decide whether `count` multiplies `removed`, where that makes a difference."""
    details = sample.details
    count, removed = details["count"], details["removed"]
    counts = read_counts(count, empty=1)[read_counts(removed, empty=0) > 0]
    if (counts == 0).any():  # nobody lists removals in order to repeat them no times
        details["failures"] = details.pop("count")
    elif (counts == 1).all():
        return
    elif details.keys() & {"status", "censored"}:
        count.source.note(f"{quote(count.name)} repeats each row with its {quote(removed.name)}")
    else:
        raise count.source.error(
            f"column {quote(count.name)} may or may not multiply {quote(removed.name)}; pass "
            f"{column_option('failures', count.name)} if it counts the failures at each time, or "
            f"{column_option('repeats', count.name)} if it repeats whole rows"
        )
