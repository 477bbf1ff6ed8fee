"""`stressrel schema`: the JSON Schema of a study's spec."""

import click

from stressrel.cli.common import show_json


@click.command("schema", short_help="Print the JSON Schema of a study's spec.")
def command() -> None:
    """Print the JSON Schema of a study's spec, with which an editor can complete and check it.

    \b
    Example:
      stressrel schema > stressrel.schema.json
    """
    from stressrel.study.spec import Spec

    show_json(
        {"$schema": "https://json-schema.org/draft/2020-12/schema", **Spec.model_json_schema()}
    )
