"""stressrel schema"""

import click

from stressrel.cli.common import show_json


@click.command("schema")
def command() -> None:
    """Print the JSON Schema of a spec, for editors.

    \b
    stressrel schema > stressrel.schema.json
    """
    from stressrel.study.spec import Spec

    show_json(
        {"$schema": "https://json-schema.org/draft/2020-12/schema", **Spec.model_json_schema()}
    )
