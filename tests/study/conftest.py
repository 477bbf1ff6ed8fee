import jsonschema
import pytest

from stressrel.study.spec import Spec


@pytest.fixture(scope="session")
def schema():
    """A validator for specs. It is shared, since checking the schema itself takes half a second."""
    written = Spec.model_json_schema()
    jsonschema.Draft202012Validator.check_schema(written)
    return jsonschema.Draft202012Validator(written)
