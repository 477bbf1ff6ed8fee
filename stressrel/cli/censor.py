"""`stressrel censor`: cut a censored sample from complete data."""

import shlex
from typing import TYPE_CHECKING, Any

import click

import stressrel
from stressrel.cli.common import assignments, tell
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
    help="The test to run, like 'failures: 20, removals: first'; with a name, on that sample.",
)
@click.option("--variables", metavar="NAME,…", help="The samples, if not a stress and a strength.")
@click.option("--seed", default=1, show_default=True, help="For the units that are withdrawn.")
@data_options
def command(
    files: tuple[str, ...],
    scheme: tuple[str, ...],
    variables: str | None,
    seed: int,
    **options: Any,
) -> None:
    """Run a test on complete data, and print what it shows as a file for `stressrel fit`.

    Without `units`, all the values go on test. Records are taken in the order of the file.

    \b
    stressrel censor data.csv --scheme 'failures: 20, removals: first' > cut.csv
    stressrel censor data.csv --scheme 'stress=stop: 2.5' > cut.csv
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
    """The file does not say how it was made, and without that records would pass for a sample."""
    import yaml

    texts = {
        name: yaml.safe_dump(scheme, default_flow_style=True, sort_keys=False, width=1e9).strip()
        for name, scheme in cut.schemes.items()
    }
    alike = set(texts.values())
    items = alike if len(alike) == 1 else [f"{name}={text}" for name, text in texts.items()]
    return [word for item in items for word in ("--scheme", item)]
