"""Read the examples on a page of the manual, for the tests and for making its pictures.

A fenced block whose first line is `# name.ext`, or `% name.tex`, is a file of that name. A
`console` block has commands after `$`, each followed by some of what it prints. There, a line `…`
stands for lines that are left out, and `echo $?` shows the exit status of the command before it.
"""

import re
from pathlib import Path
from typing import NamedTuple


class Block(NamedTuple):
    language: str
    text: str
    file: str | None


class Command(NamedTuple):
    line: str
    shown: list[str]  # passages of its output, in order
    status: int = 0


def blocks(page: Path) -> list[Block]:
    """The page's fenced blocks, in order."""
    found = []
    for language, text in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        name = re.match(r"[#%] ([\w.]+\.\w+)\n", text)
        found.append(Block(language, text, name and name[1]))
    return found


def commands(block: Block) -> list[Command]:
    """The commands of a `console` block."""
    found: list[Command] = []
    for step in re.split(r"^\$ ", block.text, flags=re.M)[1:]:
        line, _, shown = step.partition("\n")
        if line == "echo $?":
            found[-1] = found[-1]._replace(status=int(shown))
        else:
            found.append(Command(line, [part for part in shown.split("…\n") if part]))
    return found
