"""The options that every command which uses the machine shares."""

import functools
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import Any

import click

from emu.errors import MachineError
from emu.hardware import DEFAULT_MAX_CYCLES, DISKS, MOST_BUFFERS, Settings, load_hardware, parse_size

Command = Callable[..., Any]


def _size(_context: click.Context, _option: click.Parameter, text: str) -> int:
    try:
        return parse_size(text)
    except MachineError as error:
        raise click.BadParameter(str(error)) from None


def _number(text: str, example: str) -> Decimal:
    try:
        if abs(number := Decimal(text)) < 10**30:
            return number
    except (InvalidOperation, ArithmeticError):
        pass
    raise click.BadParameter(f"{text!r} is not a number like {example}")


def _cycles(_context: click.Context, _option: click.Parameter, text: str) -> int:
    return int(_number(text.replace(",", ""), "5000000 or 5e6"))


def _megahertz(_context: click.Context, _option: click.Parameter, text: str | None) -> int | None:
    return None if text is None else round(_number(text.lower().removesuffix("mhz"), "4.77") * 10**6)


def _variables(_context: click.Context, _option: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    for pair in pairs:
        if "=" not in pair[1:]:
            raise click.BadParameter(f"{pair!r} is not NAME=VALUE")
    return dict(pair.split("=", 1) for pair in pairs)


env_option = click.option(
    "--env", multiple=True, metavar="K=V", callback=_variables, help="Set a DOS variable."
)

_OPTIONS = {
    "ram": click.option(
        "--ram", default="640K", show_default=True, metavar="SIZE", callback=_size, help="64K to 640K."
    ),
    "disk": click.option(
        "--disk",
        type=click.Choice(DISKS, case_sensitive=False),
        default="hard",
        show_default=True,
        help="The kind of disk; none charges no disk time.",
    ),
    "dos": click.option(
        "--dos", metavar="VERSION", help="The DOS version.  [default: 3.30, or older below 128K of RAM]"
    ),
    "boot": click.option(
        "--boot",
        type=click.Path(exists=True),
        metavar="IMAGE|FOLDER",
        help="Boot a real DOS: a disk image, or a folder with MSDOS.SYS and COMMAND.COM of MS-DOS 2.",
    ),
    "buffers": click.option(
        "--buffers",
        type=click.IntRange(1, MOST_BUFFERS),
        metavar="N",
        help="DOS's sector buffers.  [default: 2, or the booted disk's]",
    ),
    "fragmentation": click.option(
        "--fragmentation",
        type=click.IntRange(0, 100),
        metavar="PERCENT",
        help="Scatter the drive's files: the chance of a break after each cluster.  [default: 0]",
    ),
    "machine": click.option(
        "--machine",
        default="proper16",
        show_default=True,
        metavar="PROFILE",
        help="proper16, ibm-xt, or a TOML file of your own.",
    ),
    "clock": click.option(
        "--clock", metavar="MHZ", callback=_megahertz, help="The CPU's clock.  [default: the profile's]"
    ),
    "refresh": click.option(
        "--no-refresh", "refresh", flag_value=False, default=True, help="Leave out the DRAM refresh."
    ),
    "max_cycles": click.option(
        "--max-cycles",
        default=f"{DEFAULT_MAX_CYCLES:.0e}",
        show_default=True,
        metavar="N",
        callback=_cycles,
        help="Stop a run that takes longer.",
    ),
}


def machine_options_without(*left_out: str) -> Callable[[Command], Command]:
    """`machine_options` for a command that has its own option for some of the settings, such as "ram"."""
    names = [name for name in _OPTIONS if name not in left_out]

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_settings(*arguments: Any, **options: Any) -> Any:
            chosen = {name: options.pop(name) for name in names}
            if chosen.get("boot") and chosen.get("dos"):
                raise click.UsageError(
                    "--dos chooses a version of the built-in DOS, so it does not go with --boot"
                )
            if "machine" in chosen:
                chosen["profile"] = load_hardware(chosen.pop("machine"))
            return command(*arguments, settings=Settings(**chosen), **options)

        for name in reversed(names):
            _OPTIONS[name](with_settings)
        return with_settings

    return decorate


machine_options = machine_options_without()
"""Adds the options, and hands the command one `settings` in their place."""
