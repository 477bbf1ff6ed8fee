"""Which models of an average set its bound. They are often not those that fit best."""

from stressrel.analysis.choice import setting_the_bound
from stressrel.analysis.result import Findings
from stressrel.inference.averaging import TAIL_SHARE
from stressrel.report.fit.models import name_of
from stressrel.text import joined, which_extreme


def cause_of_bound(result: Findings) -> str:
    """A few sentences that name those models, or "" if the fit is not an average."""
    if not (models := setting_the_bound(result.models)):
        return ""
    r = result.reliability
    bound, quantity = ("The bound", "R") if r else ("The A-basis", "the 1% percentile")
    names = which_extreme(joined(f"'{name_of(result, model)}'" for model in models))
    weight, share = sum(m.weight for m in models), sum(m.tail_share for m in models)
    part = f"{share:.0%}" if share < 0.995 else "nearly all"
    they_have = "These models have" if len(models) > 1 else "This model has"
    text = (
        f"{bound} is set mainly by the tails of {names}. {they_have} {weight:.0%} of the weight, "
        f"and {part} of the chance that {quantity} is below the bound."
    )
    if r and all(r.lower_bound < model.lower_bound for model in models):
        text += (
            " Because the family is uncertain, the average limits that chance to "
            f"{100 * TAIL_SHARE * (1 - r.level):g}%, so its bound is lower than "
            f"{'theirs' if len(models) > 1 else 'that of this model alone'}."
        )
    return text
