"""Key scripts: plain characters, names such as `<Alt-X>`, and orders to wait."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from emu.board import Board
from emu.devices.keyboard import ALT, CONTROL, LEFT_SHIFT, SCAN_CODES, stroke, strokes_for
from emu.errors import MachineError
from emu.hardware.textfile import read_text

MOST_SCRIPT_BYTES = 1024 * 1024
_LINE_WIDTH = 70
_MODIFIERS = {"ctrl": CONTROL, "control": CONTROL, "alt": ALT, "shift": LEFT_SHIFT}
_CHARACTERS = {"space": " ", "less": "<", "lt": "<", "greater": ">", "gt": ">"}
_NAMED = {
    "esc": 0x01,
    "escape": 0x01,
    "backspace": 0x0E,
    "bs": 0x0E,
    "tab": 0x0F,
    "enter": 0x1C,
    "return": 0x1C,
    "ctrl": CONTROL,
    "shift": LEFT_SHIFT,
    "prtsc": 0x37,
    "alt": ALT,
    "capslock": 0x3A,
    "numlock": 0x45,
    "scrolllock": 0x46,
    "break": 0x46,
    "home": 0x47,
    "up": 0x48,
    "pgup": 0x49,
    "pageup": 0x49,
    "minus": 0x4A,
    "left": 0x4B,
    "right": 0x4D,
    "plus": 0x4E,
    "end": 0x4F,
    "down": 0x50,
    "pgdn": 0x51,
    "pagedown": 0x51,
    "ins": 0x52,
    "insert": 0x52,
    "del": 0x53,
    "delete": 0x53,
    **{f"f{number}": 0x3A + number for number in range(1, 11)},
}
_BLANKS_TO_LINE_END = re.compile(r"[ \t]{1,200}$", re.MULTILINE)
_TOKEN = re.compile(
    r"""(?ix) <(?P<order>wait|pause|after)[ :=]
        (?:[ ]*"(?P<quoted>[^"\n]{0,200})"[ ]*|(?P<bare>[^>\n]{0,200}))>
    | (?P<screen><screen>)
    | <(?P<held>(?:(?:ctrl|control|alt|shift)[-+]){0,3}) (?P<name>[a-z][a-z0-9-]{0,20}|(?<=[-+])\S)>
    | <\#[^>\n]{0,200}>
    | (?P<character>.|\n)"""
)


class Key(NamedTuple):
    name: str
    """As a script spells it, without the angle brackets."""
    scan_codes: tuple[int, ...]


class WaitFor(NamedTuple):
    text: str
    line: int


class Pause(NamedTuple):
    """Lets the program wait so much longer."""

    milliseconds: int


class After(NamedTuple):
    """The next key comes so long after the last, whether or not the program waits."""

    milliseconds: int


Item = Key | WaitFor | Pause | After


class Glimpse(NamedTuple):
    """The machine, for someone who types by hand."""

    board: Board
    screen: Callable[[], bytes]
    is_waiting: bool
    is_blocked: bool
    busy_milliseconds: int | None
    """Since the last key, unless the program has waited since."""


@dataclass(frozen=True)
class KeyScript:
    items: Sequence[Item] = ()
    name: str = "the key script"
    more: Callable[[Glimpse], Sequence[Item]] | None = None
    """Asked again and again once `items` are used up."""
    on_screen: bool = False
    """Standard output is the screen even if the host's is a file, which changes DOS's time."""


def read_keys(path: Path | str, codepage: str = "cp437") -> KeyScript:
    return parse_keys(read_text(Path(path), MOST_SCRIPT_BYTES), codepage, str(path))


def parse_keys(text: str, codepage: str = "cp437", name: str = "the key script") -> KeyScript:
    """A line break is Enter, except after a name, and in a script that spells out `<Enter>`."""
    if len(text) > MOST_SCRIPT_BYTES:
        raise MachineError(f"{name}: larger than the limit of {MOST_SCRIPT_BYTES // 1024:,} KB")
    breaks_are_keys = not re.search("(?i)<(enter|return)>", text)
    items: list[Item] = []
    line, after_name, on_screen = 1, False, False
    for token in _TOKEN.finditer(unicodedata.normalize("NFC", text)):
        # Blanks that an editor left at a line's end, after a name.
        if after_name and _BLANKS_TO_LINE_END.match(token.string, token.start()):
            continue
        character = token["character"]
        try:
            if character == "\n":
                line += 1
                items += [named_key("Enter")] * (breaks_are_keys and not after_name)
            elif character:
                items.append(character_key(character, codepage))
            elif token["order"]:
                items.append(_order(token["order"].lower(), token["quoted"] or token["bare"] or "", line))
            elif token["name"]:
                items.append(named_key(token["held"] + token["name"]))
        except ValueError as error:
            raise MachineError(f"{name}:{line}: {error}") from None
        after_name, on_screen = not character, on_screen or bool(token["screen"])
    return KeyScript(tuple(items), name, on_screen=on_screen)


def character_key(character: str, codepage: str) -> Key:
    try:
        (code,) = character.encode(codepage)
    except ValueError:
        raise ValueError(f"the code page {codepage} has no {character!r}") from None
    return Key({" ": "Space", "<": "Less"}.get(character, character), tuple(strokes_for(code)))


def named_key(name: str) -> Key:
    held, last = [], name.lower()
    while (match := re.fullmatch("([a-z]+)[-+](.+)", last)) and match[1] in _MODIFIERS:
        held.append(_MODIFIERS[match[1]])
        last = match[2]
    character = _CHARACTERS.get(last, last)
    if last in _NAMED:
        return Key(name, tuple(stroke(_NAMED[last], *held)))
    if len(character) == 1 and ord(character) in SCAN_CODES and (held or last in _CHARACTERS):
        codes = stroke(SCAN_CODES[ord(character)], *held) if held else strokes_for(ord(character))
        return Key(name, tuple(codes))
    raise ValueError(f"the XT's keyboard has no key <{name}>; <Less> types a plain <")


def _order(order: str, argument: str, line: int) -> Item:
    if order == "wait":
        if not argument.strip():
            raise ValueError('<Wait> needs the text to wait for, as in <Wait "Ok">')
        return WaitFor(argument.strip(), line)
    seconds = re.fullmatch(r" *([0-9]{1,6}(?:\.[0-9]{1,3})?) *s? *", argument)
    if not seconds:
        raise ValueError(f"<{order.title()}> needs a number of seconds, such as 1.5, and not {argument!r}")
    milliseconds = round(float(seconds[1]) * 1000)
    return Pause(milliseconds) if order == "pause" else After(milliseconds)


def spell(items: Iterable[Item], *, on_screen: bool = False) -> str:
    """A script that `parse_keys` reads as these items, with pauses in a row added up."""
    lines = ["<Screen>", ""] if on_screen else [""]
    for word in _words(items):
        lines[-1] += word
        if word == "<Enter>" or (word[0] == "<" and len(lines[-1]) > _LINE_WIDTH):
            lines.append("")
    # After a comment a line break is never a key.
    return "\n".join(lines) + "<# end>\n"


def _words(items: Iterable[Item]) -> Iterator[str]:
    pause = 0
    for item in items:
        if isinstance(item, Pause):
            pause += item.milliseconds
            continue
        if pause:
            yield f"<Pause {pause / 1000:.3f}>"
            pause = 0
        if isinstance(item, Key):
            yield item.name if len(item.name) == 1 else f"<{item.name}>"
        elif isinstance(item, After):
            yield f"<After {item.milliseconds / 1000:.3f}>"
        else:
            yield f"<Wait {item.text}>" if '"' in item.text else f'<Wait "{item.text}">'
    if pause:
        yield f"<Pause {pause / 1000:.3f}>"
