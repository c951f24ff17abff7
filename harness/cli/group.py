"""Command groups: help that lists whole summaries, and subcommands imported only when used."""

import sys
from collections.abc import Mapping
from importlib import import_module
from typing import Any

import click


class Group(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Wraps each command's first sentence, which click would cut off at the line's end."""
        commands = ((name, self.get_command(ctx, name)) for name in self.list_commands(ctx))
        with formatter.section("Commands"):
            formatter.write_dl(
                [(name, command.get_short_help_str(sys.maxsize)) for name, command in commands if command]
            )


class LazyGroup(Group):
    """Keeps start-up short."""

    def __init__(self, *args: Any, lazy: Mapping[str, str], added: str | None = None, **kwargs: Any) -> None:
        """`lazy` maps a command's name to its `module:attribute`. `added` is the attribute of an analyzer
        that does the same for its own commands."""
        super().__init__(*args, **kwargs)
        self._lazy = lazy
        self._added = added

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(dict.fromkeys([*self.commands, *self._lazy, *self._of_analyzers()]))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in self.commands:
            return self.commands[cmd_name]
        place = self._lazy.get(cmd_name) or self._of_analyzers().get(cmd_name)
        if place is None:
            return None
        module, attribute = place.split(":")
        command: click.Command = getattr(import_module(module), attribute)
        return command

    def _of_analyzers(self) -> dict[str, str]:
        if self._added is None:
            return {}
        from harness.toolkit.registry import installed_analyzers

        tables = (getattr(analyzer, self._added) for analyzer in installed_analyzers())
        return {name: place for table in tables for name, place in table.items()}
