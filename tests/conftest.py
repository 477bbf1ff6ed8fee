from unittest.mock import patch

import numpy as np
import pytest
from click.testing import CliRunner

from stressrel.cli import main
from stressrel.report.study import page
from tests.support import own_registries


@pytest.fixture(scope="session", autouse=True)
def _no_figures():
    """A run's figures would take most of the time. `with_figures` turns them on again."""
    with patch.object(page, "MAX_DRAWN", 0):
        yield


@pytest.fixture
def rng():
    return np.random.default_rng(20)


@pytest.fixture
def quietly():
    """For tests that call below the entry points, which silence NumPy themselves."""
    with np.errstate(all="ignore"):
        yield


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run a command in an empty folder, and check its exit status."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")

    def invoke(*arguments, status=0, stdin=None):
        result = CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return invoke


@pytest.fixture
def registries():
    """Forget the families, methods and estimands that a test registers."""
    with own_registries():
        yield
