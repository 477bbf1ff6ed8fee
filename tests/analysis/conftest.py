import pytest


@pytest.fixture(autouse=True)
def _few_resamples(monkeypatch):
    """Every fit tests its goodness. A test that reads that p-value asks for more resamples."""
    monkeypatch.setattr("stressrel.analysis.checks.RESAMPLES", 9)
