"""`simulate` and `censor`, which make data that `fit` reads."""

import io
import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.base import Distribution
from stressrel.distributions.wrappers import Constant
from stressrel.errors import InputError, option, suggest
from stressrel.inference.batch import stream
from stressrel.numerics import Array, quiet
from stressrel.reading import NamedSamples, OneSample, Records
from stressrel.reading.arrays import Data, alone_or_both, named_samples
from stressrel.report.writers.csv import write_rows
from stressrel.schemes.base import Scheme
from stressrel.schemes.columns import Columns, columns_of, in_users_units, one_table
from stressrel.schemes.lifetimes import Lifetimes
from stressrel.spec.document import Document
from stressrel.spec.fields import Section, Seed, listed, validate
from stressrel.spec.known import known_variable
from stressrel.spec.scheme import SchemeSpec, SchemeText, parse_scheme

Schemes = SchemeText | Mapping[str, SchemeText]


class SampleData(dict[str, Columns]):
    """Each variable's sample by its name, as a mapping of columns. `fit` takes it as it is.

    Attributes
    ----------
    schemes : dict
        Each variable's scheme, with every size and time filled in.
    unit : str or None
        That of the data from which the samples were cut.
    notes : list of str
        What was skipped or left out on the way.
    """

    def __init__(self, unit: str | None = None, notes: Sequence[str] = ()) -> None:
        super().__init__()
        self.schemes: dict[str, dict[str, Any]] = {}
        self.unit, self.notes = unit, list(notes)

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str:
        """The text of a data file for `fit`, which is also written to `path` if that is given.

        A file with other contents is never replaced.
        """
        header, *rows = one_table(self)
        times = ("time", "lower", "upper") if self.unit else ()
        text = io.StringIO()
        write_rows(
            text, [[f"{key} [{self.unit}]" if key in times else key for key in header], *rows]
        )
        if path is not None:
            _write(Path(path), text.getvalue().encode("utf-8"))
        return text.getvalue()


def _write(path: Path, content: bytes) -> None:
    try:
        if path.is_file() and path.read_bytes() not in (content, b""):
            raise InputError(f"{path}: holds other data; delete it, or choose another name")
        path.write_bytes(content)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}); choose another place"
        ) from None


class _Seeded(Section):
    seed: Seed


@quiet
def simulate(distribution: Any, scheme: Schemes, *, seed: int = 1) -> SampleData:
    """Draw a sample of each variable under any scheme.

    Parameters
    ----------
    distribution
        A text like "weibull(scale=2, shape=3)", or a frozen distribution of scipy.stats. A mapping
        gives one for each variable by its name. One alone is called the strength.
    scheme
        Like "units: 30, failures: 20" or {"upper_records": 6}. A mapping from the variables' names
        gives each its own.
    seed
        The same seed gives the same samples, and each variable has random numbers of its own.

    Returns
    -------
    SampleData
        A mapping that `fit` takes, and that has the method `to_csv`.

    Examples
    --------
    >>> import stressrel
    >>> truth = {"stress": "exponential(mean=1)", "strength": "exponential(mean=3)"}
    >>> data = simulate(truth, "units: 30, failures: 4, removals: first", seed=7)
    >>> data["stress"]["removed"].tolist()
    [26, 0, 0, 0]
    >>> stressrel.fit(data, family="exponential").samples["strength"].censored
    26
    """
    stated = distribution if isinstance(distribution, Mapping) else {"strength": distribution}
    if not stated:
        raise InputError("there is no variable; give a distribution like 'normal(mean=3, sd=1)'")
    data, seed = SampleData(), _seed(seed)
    for name, text in _by_name(scheme, stated).items():
        with Document(f"the distribution of the {name}", None).locating():
            true = known_variable(name, stated[name]).distribution
            if isinstance(true, Constant):
                raise InputError("a number has no sample; write it like 'normal(mean=3, sd=1)'")
        with Document(f"the scheme of the {name}", None).locating():
            spec = parse_scheme(text)
            plan = spec.build(true)
        drawn = plan.draw(true, 1, stream(seed, "simulate", name))
        data[name] = columns_of(_timed(drawn, true, plan, name), plan)
        data.schemes[name] = spec.as_built(plan)
    return data


def _timed(drawn: Sample, true: Distribution, plan: Scheme, name: str) -> Sample:
    """The sample in the user's units, with a stop at 0.8 not turned into 0.7999999999999999."""

    def exact(times: Array) -> Array:
        for time in plan.clock_times:
            rounded = true.axis.decode(true.axis.encode_within(np.array(time)))
            times = np.where(times == rounded, time, times)
        return times

    return in_users_units(drawn, true.axis, name).with_times(exact)


@quiet
def censor(
    data: Data, scheme: Schemes, *, variables: Sequence[str] = (), seed: int = 1
) -> SampleData:
    """Cut censored samples from complete data, as if a test had been run on those units.

    Parameters
    ----------
    data
        Complete samples, as the one argument that `fit` takes: a file, a data frame, what `read`
        returned, a mapping from the variables' names to their samples, or the only sample.
    scheme
        Like "failures: 20, removals: first". Without `units`, all the values go on test. A mapping
        from the variables' names gives each its own, and one that it leaves out stays complete.
    variables
        The samples' names, if they are not the stress and the strength.
    seed
        For the choice of the units that are tested, withdrawn, grouped or ranked.

    Returns
    -------
    SampleData
        A mapping that `fit` takes, and that has the method `to_csv`.

    Examples
    --------
    >>> censor([5, 1, 4, 2, 3], "failures: 3")["strength"]
    {'time': array([1., 2., 3.]), 'status': array([1, 1, 1]), 'removed': array([0, 0, 2])}
    """
    found = by_variable(data, list(listed(variables)))
    cut, seed = SampleData(found.unit, found.notes), _seed(seed)
    for name, text in _by_name(scheme, found.records).items():
        values = _complete_values(found.records[name], name)
        lifetimes = Lifetimes(values, stream(seed, "censor", name))
        with Document(f"the scheme of the {name}", None).locating():
            spec = parse_scheme(text).for_all(len(values))
            plan = spec.build(None)
            cut[name] = columns_of(plan.cut(lifetimes), plan)
        cut.schemes[name] = spec.as_built(plan)
        cut.notes += _notes_on(lifetimes, values, name)
    return cut


def _seed(seed: object) -> int:
    with Document("", None).locating():
        return validate(_Seeded, {"seed": seed}).seed


def _by_name(scheme: Schemes, names: Collection[str]) -> dict[str, SchemeText]:
    """Each variable's scheme. One that has none gets the empty scheme, a complete sample."""
    keys_of_a_scheme = SchemeSpec.model_fields.keys() - set(names)
    if not isinstance(scheme, Mapping) or scheme.keys() & keys_of_a_scheme:
        return dict.fromkeys(names, scheme)
    for key in scheme:
        if key not in names:
            raise InputError(f"{option('scheme')}: unknown variable {key!r}; {suggest(key, names)}")
    return {name: scheme.get(name, {}) for name in names}


def by_variable(data: Data, names: Sequence[str] = ()) -> NamedSamples:
    """The samples of these names. Without names, they are both sides or else the strength."""
    if isinstance(data, NamedSamples) and not names:
        return data
    if isinstance(data, SampleData) and not names:
        names = list(data)
    if names:
        return named_samples(data, names)
    found = alone_or_both(data, None)
    if isinstance(found, OneSample):
        return NamedSamples({"strength": found.records}, found.unit, found.notes)
    sides = {"stress": found.stress, "strength": found.strength}
    return NamedSamples(sides, found.unit, found.notes)


def _complete_values(records: Records, name: str) -> Array:
    """Each unit's value, in the order of the data."""
    if records.censored.any() or not (records.lower is None and records.entry is None):
        raise InputError(
            f"the {name} sample is already censored or truncated; only complete data can be cut"
        )
    if not records.failed.any():
        raise InputError(f"the {name} sample has no units")
    return np.repeat(records.time, records.failed)


def _notes_on(lifetimes: Lifetimes, values: Array, name: str) -> Iterator[str]:
    used = f"{lifetimes.used:,} of the {len(values):,} values of the {name}"
    steps = np.diff(values)
    if lifetimes.order_matters:
        yield f"The records are found in the first {used}, in the order of the data."
        if len(values) > 2 and ((steps >= 0).all() or (steps <= 0).all()):
            yield f"The values of the {name} are sorted, which a real sequence would not be."
    elif lifetimes.used < len(values):
        yield f"The scheme takes {used}, chosen at random."
