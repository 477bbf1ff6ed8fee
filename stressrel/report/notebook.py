"""How a result shows itself at a prompt and in a notebook."""

from types import ModuleType


class Answer:
    """A mixin that shows a result as its answer in sentences, and not as its fields.

    `_summary` is the module that words it, with the functions `answer`, `banner` and `statements`.
    """

    _summary: ModuleType
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        warnings = (f"Warning: {warning}" for warning in self.warnings)
        return "\n".join([*self._summary.answer(self), *warnings])

    def _repr_html_(self) -> str:
        from stressrel.report.page import render

        return render("answer.html", result=self, summary=self._summary)
