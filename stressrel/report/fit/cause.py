"""Which models of an average set its bound. They are often not those that fit best."""

from stressrel.analysis.choice import setting_the_bound
from stressrel.analysis.result import Findings
from stressrel.report.fit.models import name_of
from stressrel.text import joined, which_extreme


def cause_of_bound(result: Findings) -> str:
    """A few sentences that name those models, or "" if the fit is not an average."""
    if not (models := setting_the_bound(result.models)):
        return ""
    r = result.reliability
    bound = "The bound" if r else "The A-basis"
    names = which_extreme(joined(f"'{name_of(result, model)}'" for model in models))
    weight, several = sum(model.weight for model in models), len(models) > 1
    text = (
        f"{bound} is set mainly by the tails of {names}. "
        f"{'These models have' if several else 'This model has'} {weight:.0%} of the weight."
    )
    if r and all(r.lower_bound < model.lower_bound for model in models):
        text += (
            " The average allows for not knowing the family, so its bound is lower than "
            f"{'any of theirs' if several else 'that of this model alone'}."
        )
    return text
