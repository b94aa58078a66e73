"""An option's name means the same in every command."""

from collections import defaultdict

import click

from seistools.cli.main import cli


def test_an_option_names_a_file_everywhere_or_nowhere():
    kinds = defaultdict(set)
    for name in cli.list_commands(context := click.Context(cli)):
        command = cli.get_command(context, name)
        for each in getattr(command, "commands", {name: command}).values():
            for option in each.params:
                is_file = isinstance(option.type, click.Path) or option.metavar in ("FILE", "PATH")
                for flag in option.opts if isinstance(option, click.Option) else ():
                    kinds[flag].add(is_file)
    assert len(kinds) > 100
    assert [flag for flag, kind in kinds.items() if len(kind) > 1] == []
