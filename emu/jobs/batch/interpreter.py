"""Carries out a batch file as the COMMAND.COM of DOS 3.3 would."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from emu.dos.structures.names import has_wildcards
from emu.errors import MachineError
from emu.jobs.batch.dos import ERRORS, CommandFailed, Dos
from emu.jobs.batch.file_commands import FileCommands
from emu.jobs.batch.redirection import Redirection
from emu.jobs.batch.syntax import (
    BLANKS,
    LONGEST_LINE,
    MOST_BATCH_BYTES,
    Stage,
    batch_lines,
    command_and_tail,
    expanded,
    inside,
    split_path,
    stages,
    words,
)
from emu.systems.system import Step

MOST_NESTING = 16
MOST_LINES_WITHOUT_A_CALL = 10_000
_EXTENSIONS = (".COM", ".EXE", ".BAT")
_LABEL_LETTERS = 8
_IF = re.compile(
    rf"(?i)[{BLANKS}]*(NOT[{BLANKS}]+)?(?:ERRORLEVEL[{BLANKS}]+([0-9]{{1,9}})|EXIST[{BLANKS}]+([^{BLANKS}]+)"
    rf"|([^{BLANKS}]+)[ \t]*==[ \t]*([^{BLANKS}]+))[{BLANKS}]+(.+)"
)
_FOR = re.compile(r"(?i)\s+(%\S)\s+IN\s*\(([^)]*)\)\s*DO\s+(.+)")


@dataclass
class _Batch:
    name: str
    lines: list[str]
    parameters: list[str]
    next_line: int = 0
    labels: dict[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for number, line in enumerate(self.lines):
            if line.lstrip().startswith(":"):
                self.labels.setdefault(_label(line), number)


class Interpreter:
    def __init__(self, dos: Dos, variables: Mapping[str, str], run: Callable[[Step], int]) -> None:
        """`run` starts a program, and gives its exit status."""
        self._dos, self._run_program = dos, run
        self._variables = {name.upper(): value for name, value in variables.items()}
        self._batches: list[_Batch] = []
        self._redirection = Redirection(dos)
        self._echoes = True
        self._lines_run = self._last_time = self._pipes = self._depth = 0
        self.error_level = 0
        self.lacked_program = False
        self._commands: dict[str, Callable[[str], None]] = {
            **FileCommands(dos).table,
            **dict.fromkeys(("REM", "CLS", "VOL", "DATE", "TIME", "CTTY", "CHCP"), lambda _tail: None),
            "ECHO": self._echo,
            "SET": self._set,
            "PATH": self._path,
            "PAUSE": self._pause,
            "IF": self._if,
            "FOR": self._for,
            "GOTO": self._goto,
            "SHIFT": self._shift,
            "CALL": self._call,
            "EXIT": self._exit,
            "VER": self._version,
            "PROMPT": lambda tail: self._set(f"PROMPT={tail.lstrip(BLANKS)}"),
            "BREAK": lambda tail: self._switch(0x3301, tail),
            "VERIFY": lambda tail: self._switch(0x2E00, tail),
        }

    @property
    def place(self) -> str:
        return "".join(f"{batch.name}:{batch.next_line}" for batch in self._batches[-1:])

    def run(self, name: str, data: bytes, arguments: str) -> None:
        if len(self._batches) == MOST_NESTING:
            raise MachineError(f"batch files call one another more than {MOST_NESTING} deep")
        self._batches.append(self._load(name, data, arguments))
        while (batch := self._batches[-1]).next_line < len(batch.lines):
            batch.next_line += 1
            if (line := batch.lines[batch.next_line - 1].lstrip()) and line[0] != ":":
                self._run_line(expanded(line, batch.parameters, self._variables))
        self._batches.pop()

    def _load(self, name: str, data: bytes, arguments: str) -> _Batch:
        return _Batch(name, batch_lines(data, name, self._dos.codepage), [name, *words(arguments)])

    def _run_line(self, line: str) -> None:
        # The budget of cycles ends any other endless loop.
        now = self._dos.board.clock.now
        self._lines_run, self._last_time = self._lines_run * (now == self._last_time) + 1, now
        if self._lines_run > MOST_LINES_WITHOUT_A_CALL:
            raise MachineError(
                f"{MOST_LINES_WITHOUT_A_CALL:,} lines have done nothing: this is an endless loop"
            )
        if len(line) > LONGEST_LINE:
            raise MachineError(f"the line has {len(line):,} characters, and the limit is {LONGEST_LINE:,}")
        if self._echoes and not line.startswith("@"):
            self._dos.say(f"\r\n{self._dos.current_letter()}>{line}\r\n")
        line = line.removeprefix("@")
        # DOS redirects even a remark, and so empties a file that one merely mentions.
        if re.match(r"(?i)REM\s+[^>\s]", line):
            return
        with self._reporting():
            self._run_pipeline(stages(line))

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except CommandFailed as failure:
            self._dos.say(f"{self.place}: {failure}\r\n", ERRORS)

    def _run_pipeline(self, commands: list[Stage]) -> None:
        """As in DOS, each command runs to its end, and a file holds its output for the next."""
        self._pipes += len(commands) - 1
        letter = self._dos.current_letter() if len(commands) > 1 else ""
        pipes = [f"{letter}:\\%PIPE{(self._pipes - index) % 1000}.$$$" for index in range(len(commands) - 1)]
        for stage, source, target in zip(commands, [None, *pipes], [*pipes, None], strict=True):
            with self._reporting():
                self._redirection.run(
                    stage._replace(source=source or stage.source, target=target or stage.target),
                    self._command,
                )
        for pipe in pipes:
            self._dos.call(0x4100, dx=pipe)

    def _command(self, text: str, *, returns: bool = False) -> None:
        name, tail = command_and_tail(text)
        self._dos.check_spelling(text, is_shown=name.upper() in ("ECHO", "IF", "FOR", "REM"))
        # `CD\`, `CD..` and `ECHO.` need no blank.
        own = re.match(r"[A-Z]*(?=[.\\:]|$)", name.upper())
        if re.fullmatch("[A-Za-z]:", name):
            self._select_drive(name[0].upper())
        elif own and own[0] in self._commands and not name.upper().endswith(_EXTENSIONS):
            self._depth += 1
            if self._depth > MOST_NESTING * 4:
                raise MachineError(f"commands are nested more than {MOST_NESTING * 4} deep")
            try:
                self._commands[own[0]](name[own.end() :] + tail)
            finally:
                self._depth -= 1
        elif name:
            self._external(name, tail, returns=returns)

    def _external(self, name: str, tail: str, *, returns: bool) -> None:
        path = self._find_program(name)
        if (
            path is None
            and re.fullmatch(r"(?i)COMMAND(\.COM)?", split_path(name)[1])
            and "/C" in tail.upper()
        ):
            variables = dict(self._variables)
            self._call(tail[tail.upper().index("/C") + 2 :])
            self._variables = variables
        elif path is None:
            self.lacked_program = True
            raise CommandFailed(f"Bad command or file name: {name}")
        elif not path.endswith(".BAT"):
            self.error_level = self._run_program(Step(path, tail.removeprefix(" "), dict(self._variables)))
        elif (handle := self._dos.open(path)) is not None:
            data = self._dos.read_all(handle, MOST_BATCH_BYTES)
            self._dos.close(handle)
            if returns:
                self.run(split_path(path)[1], data, tail)
            else:
                self._batches[-1] = self._load(split_path(path)[1], data, tail)

    def _find_program(self, name: str) -> str | None:
        directory, bare = split_path(name.upper())
        stem, dot, extension = bare.partition(".")
        wanted = [each for each in _EXTENSIONS if not dot or each == dot + extension]
        searched = (
            [directory] if directory else ["", *filter(None, self._variables.get("PATH", "").split(";"))]
        )
        for place in searched if stem and not has_wildcards(bare) else ():
            present = {each.name for each in self._dos.find(inside(place.strip(), f"{stem}.*"))}
            for file in (stem[:8] + each for each in wanted):
                if file in present:
                    return self._dos.full_path(inside(place.strip(), file))
        return None

    def _select_drive(self, letter: str) -> None:
        self._dos.full_path(f"{letter}:")
        self._dos.call(0x0E00, dx=ord(letter) - ord("A"))

    def _echo(self, tail: str) -> None:
        if (word := tail.strip().upper()) in ("ON", "OFF"):
            self._echoes = word == "ON"
        else:
            self._dos.say(f"{tail[1:]}\r\n" if word else f"ECHO is {'on' if self._echoes else 'off'}\r\n")

    def _set(self, tail: str) -> None:
        name, equals, value = tail.lstrip().partition("=")
        if not name and not equals:
            self._dos.say("".join(f"{key}={text}\r\n" for key, text in self._variables.items()))
        elif not name or not equals:
            raise CommandFailed("Syntax error")
        elif value:
            self._variables[name.upper()] = value
        else:
            self._variables.pop(name.upper(), None)

    def _path(self, tail: str) -> None:
        if tail.strip():
            self._set(f"PATH={tail.strip(BLANKS).upper()}")
        else:
            self._dos.say(f"PATH={self._variables.get('PATH', '')}\r\n")

    def _pause(self, _tail: str) -> None:
        """Without a keyboard the job goes on."""
        self._dos.say("Strike a key when ready . . . ")
        if self._dos.board.streams.input.is_terminal:
            self._dos.call(0x0C07)
            if not self._dos.regs.al:
                self._dos.call(0x0700)
        self._dos.say("\r\n")

    def _if(self, tail: str) -> None:
        if not (match := _IF.fullmatch(tail)):
            raise CommandFailed("Syntax error")
        negated, level, path, left, right, command = match.groups()
        if path and split_path(path)[1].upper() == "NUL":
            holds = self._dos.is_directory(split_path(path)[0])
        elif path:
            holds = bool(self._dos.find(path))
        else:
            holds = self.error_level >= int(level) if level else left == right
        if holds != bool(negated):
            self._command(command)

    def _for(self, tail: str) -> None:
        if not (match := _FOR.fullmatch(tail)):
            raise CommandFailed("Syntax error")
        variable, members, command = match.groups()
        batch = self._batches[-1]
        line = batch.next_line
        for member in words(members):
            found = self._dos.find(member) if has_wildcards(member) else None
            for value in [member] if found is None else [split_path(member)[0] + each.name for each in found]:
                with self._reporting():
                    self._command(command.replace(variable, value))
                if self._batches[-1] is not batch or batch.next_line != line:
                    return

    def _goto(self, tail: str) -> None:
        batch = self._batches[-1]
        if (label := _label(tail)) not in batch.labels:
            raise MachineError(f"label not found: {tail.strip()}")
        batch.next_line = batch.labels[label]

    def _shift(self, _tail: str) -> None:
        del self._batches[-1].parameters[:1]

    def _call(self, tail: str) -> None:
        self._command(tail, returns=True)

    def _exit(self, _tail: str) -> None:
        for batch in self._batches:
            batch.next_line = len(batch.lines) + 1

    def _version(self, _tail: str) -> None:
        self._dos.call(0x3000)
        self._dos.say(f"\r\nDOS Version {self._dos.regs.al}.{self._dos.regs.ah:02}\r\n")

    def _switch(self, ax: int, tail: str) -> None:
        if (word := tail.strip(BLANKS).upper()) in ("ON", "OFF"):
            self._dos.call(ax | (word == "ON"), dx=int(word == "ON"))


def _label(text: str) -> str:
    return "".join(words(text.strip().removeprefix(":"))[:1])[:_LABEL_LETTERS].upper()
