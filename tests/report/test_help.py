"""The commands' help, and the options that their messages name."""

import shlex
from pathlib import Path

import click
import pytest

import stressrel
from stressrel.cli import main


@pytest.mark.parametrize("name", main.commands)
def test_the_help_fits_a_terminal_and_explains_every_option(cli, name):
    assert max(map(len, cli(name, "--help").stdout.splitlines())) <= 80
    options = (p for p in main.commands[name].params if isinstance(p, click.Option))
    assert [option.name for option in options if not option.help] == []


def test_the_help_of_fit_has_sections_and_layouts_that_read(cli, tmp_path):
    text = cli("fit", "--help").stdout
    assert text.index("The question:") < text.index("--target R") < text.index("The model:")
    lines = text[text.index("sample,time,status") :].splitlines()[:4]
    for layout in zip(*map(str.split, lines), strict=True):
        (tmp_path / "shown.csv").write_text("\n".join(layout))
        assert stressrel.read("shown.csv").strength.censored.sum() == 1


def test_an_option_that_needs_a_pilot_is_named_as_it_is_typed(cli):
    message = cli("plan", "--reliability", 0.97, "--ignore-others", status=2).stderr
    assert "--ignore-others says how to read a pilot" in message


def test_the_command_that_a_plan_prints_keeps_a_plugin_with_a_space_in_its_name(cli):
    Path("my own.py").touch()
    line = "plan --reliability 0.97 --target 0.9 --family exponential '--plugin=my own.py'"
    assert "--plugin 'my own.py'" in cli(*shlex.split(line)).stdout
