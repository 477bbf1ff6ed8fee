"""`stressrel censor`: cut a censored sample from complete data."""

import shlex
from typing import TYPE_CHECKING, Any

import click

import stressrel
from stressrel.cli.common import assignments, seed_option, tell
from stressrel.cli.data import data_options, reading_keywords

if TYPE_CHECKING:
    from stressrel.api.samples import SampleData


@click.command("censor", short_help="Cut a censored sample from complete data.")
@click.argument("files", nargs=-1, required=True, metavar="FILE…")
@click.option(
    "--scheme",
    multiple=True,
    required=True,
    metavar="[NAME=]SCHEME",
    help="The censoring scheme, such as 'failures: 20, removals: first'. It applies to every "
    "sample, or with NAME= to that sample alone.",
)
@click.option(
    "--variables",
    metavar="NAME,…",
    help="The names of the samples, if they are not stress and strength.",
)
@seed_option("The seed that picks which units are withdrawn.")
@data_options
def command(
    files: tuple[str, ...],
    scheme: tuple[str, ...],
    variables: str | None,
    seed: int,
    **options: Any,
) -> None:
    """Apply a censoring scheme to complete data, and print the result as CSV for `stressrel fit`.

    All the values go on test, unless the scheme gives a number of `units`. A scheme of record
    values takes the data in the order of the file.

    \b
    Examples:
      stressrel censor all.csv --scheme 'failures: 20, removals: first' > cut.csv
      stressrel censor all.csv --scheme 'stress=stop: 2.5' > cut.csv
    """
    from stressrel.api.samples import by_variable
    from stressrel.reading import read_alone_or_both, read_named

    if variables:
        data = read_named(
            files, [name.strip() for name in variables.split(",")], **reading_keywords(options)
        )
    else:
        data = by_variable(read_alone_or_both(*files, **reading_keywords(options)))
    schemes = assignments("--scheme", scheme, bare=list(data.records))
    cut = stressrel.censor(data, schemes, seed=seed)
    click.echo(cut.to_csv().encode("utf-8"), nl=False)
    for note in cut.notes:
        tell("Note", note)
    tell("Fit it with", shlex.join(_scheme_options(cut)), wrap=False)


def _scheme_options(cut: "SampleData") -> list[str]:
    """The `--scheme` options with which `fit` should read the censored data.

    The CSV does not name its scheme, so `fit` would take record values for an ordinary sample.
    """
    import yaml

    texts = {
        name: yaml.safe_dump(scheme, default_flow_style=True, sort_keys=False, width=1e9).strip()
        for name, scheme in cut.schemes.items()
    }
    distinct = set(texts.values())
    items = distinct if len(distinct) == 1 else [f"{name}={text}" for name, text in texts.items()]
    return [word for item in items for word in ("--scheme", item)]
