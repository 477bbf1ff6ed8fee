r"""Titles in which $…$ is mathematics, such as `Bias of $\hat R$`.

The mathematics goes into a LaTeX file as it was typed. So it may use only the commands listed
here, which need no package and can do nothing but print. A misspelt one is found before the run.
"""

import re
from collections.abc import Iterator

from stressrel.errors import InputError, meant_by

COMMANDS = re.findall(
    r"\w+",
    """
    alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi
    varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega
    Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell infty partial prime
    hat widehat tilde widetilde bar overline underline check breve dot ddot vec
    mathrm mathbf mathit mathcal mathsf mathtt mbox textrm textit textbf
    le leq ge geq ne neq ll gg approx sim simeq equiv propto in mid to rightarrow
    pm mp times cdot ast star circ dagger cap cup dots ldots cdots quad
    frac sqrt sum prod int left right big Big langle rangle lceil rceil lfloor rfloor
    exp log ln min max inf sup lim det Pr
    """,
)
SIGNS = ",;:! {}|%$&#_"  # Each of these may follow a backslash too.


def parts(title: str) -> Iterator[tuple[str, bool]]:
    r"""Each stretch of the title, and whether it is mathematics. A dollar sign is written \$."""
    for index, part in enumerate(re.split(r"(?<!\\)\$", title)):
        is_mathematics = index % 2 == 1
        yield (part if is_mathematics else part.replace(r"\$", "$")), is_mathematics


def checked(title: str) -> str:
    """Return the title, or refuse it if LaTeX could not safely print its mathematics."""
    stretches = list(parts(title))
    if len(stretches) % 2 == 0:
        raise InputError(r"has a $ that is not closed; add one, or write a dollar sign as \$")
    for text, is_mathematics in stretches:
        if is_mathematics:
            _check_formula(text)
    return title


def _check_formula(formula: str) -> None:
    if not formula.strip():
        raise InputError("has nothing between two $; put one $ on each side of a formula")
    if not formula.isprintable():
        raise InputError(r"has a control character; use single quotes, or YAML reads \t as a tab")
    depth = 0
    # TeX reads ^^5c as a backslash, which would let any command in.
    for token in re.findall(r"\\[a-zA-Z]+|\\.|\^\^|[{}%#&]", formula):
        if token in ("%", "#", "&", "^^"):
            remedy = "remove one" if token == "^^" else f"write \\{token}"
            raise InputError(f"LaTeX would misread the {token} in ${formula}$; {remedy}")
        if token.startswith("\\") and token[1:] not in (*COMMANDS, *SIGNS):
            same_case = [name for name in COMMANDS if name[0].isupper() == token[1].isupper()]
            meant = meant_by(token[1:], same_case)
            remedy = f"did you mean \\{meant}?" if meant else "use LaTeX's own symbols and accents"
            raise InputError(f"{token} is no command that a title may use; {remedy}")
        depth += (token == "{") - (token == "}")
        if depth < 0:
            break
    if depth:
        raise InputError(f"the braces of ${formula}$ do not match; add the missing one")
