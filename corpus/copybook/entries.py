"""One data description entry: its level, its name and its clauses."""

import re
from collections.abc import Callable

from corpus.copybook.model import FILLER, Condition, CopybookError, Item, Occurs, Sign, Usage
from corpus.copybook.picture import MAX_PICTURE_LENGTH, Category, Picture, parse_picture
from corpus.copybook.source import Word
from corpus.copybook.words import WordReader

CONDITION_LEVEL = 88
CONSTANT_LEVEL = 78
INDEPENDENT_LEVEL = 77
RENAMES_LEVEL = 66

_USAGES = {
    **{usage.value: usage for usage in Usage},
    **{usage.value.replace("COMP", "COMPUTATIONAL"): usage for usage in Usage},
    **dict.fromkeys(("BINARY", "COMP-4", "COMPUTATIONAL-4"), Usage.BINARY),
    "PACKED-DECIMAL": Usage.PACKED,
    "FLOAT-SHORT": Usage.FLOAT,
    "FLOAT-LONG": Usage.DOUBLE,
}
# These name a size, and take no picture.
_SIZED = {"BINARY-CHAR": 1, "BINARY-SHORT": 2, "BINARY-LONG": 4, "BINARY-DOUBLE": 8}
# Colons and brackets mark the part of a name that COPY ... REPLACING would change.
_NAME = re.compile(r"(?!\d+$)[\w:(#@$][\w:()#@$-]*")
_TABLE_PHRASES = ("ASCENDING", "DESCENDING", "INDEXED")
# Usages that we lack. They must not pass for a name, since they would change the field's size.
_OTHER_USAGES = re.compile(r"COMP(?:UTATIONAL)?-[0-9N]U?|(?:PROCEDURE-)?POINTER|INDEX")


class EntryParser(WordReader):
    def __init__(self, words: list[Word], constants: dict[str, int]) -> None:
        """`constants` gains this entry's, if it is one."""
        super().__init__(words, constants)
        self._item = Item(0, FILLER, words[0].line, source=words[0].source)

    def parse(self) -> Item | Condition | None:
        """None for a constant."""
        item = self._item
        item.level = self._level()
        if self._words and not self._at_clause():
            item.name = self._name()
        if item.level == CONDITION_LEVEL:
            return self._condition()
        if item.level == CONSTANT_LEVEL or self._accept("CONSTANT"):
            if self._words and self._words[-1].text.isdecimal() and len(self._words) <= 3:
                self._constants[item.name.upper()] = int(self._words[-1].text[:20])
            return None
        if item.level == RENAMES_LEVEL:
            return self._renames()
        seen = set()
        while self._words:
            if self._accept("IS"):
                continue
            clause = _CLAUSES.get(self._peek())
            if clause is None:
                raise self._unsupported(self._take("a clause"))
            if clause in seen:
                raise self._error(f"{item.name} has a second {self._take('a clause').upper} clause")
            seen.add(clause)
            clause(self)
        if item.sign and item.sign.separate and item.picture and item.picture.category is Category.NUMBER:
            # The S is often left out where the field's own clause gives the sign a place.
            item.picture = item.picture._replace(signed=True)
        return item

    def _level(self) -> int:
        word = self._take("a level number")
        level = int(word.text) if word.text.isdecimal() and len(word.text) <= 2 else 0
        if not (
            1 <= level <= 49 or level in (RENAMES_LEVEL, INDEPENDENT_LEVEL, CONSTANT_LEVEL, CONDITION_LEVEL)
        ):
            raise self._error(
                f"found {word.text[:40]!r} where a level number (01 to 49, 66, 77 or 88) belongs"
            )
        return level

    def _condition(self) -> Condition:
        """One with a value that we cannot read has no ranges, since most conditions are never used."""
        for word in self._words:
            # A lost full stop would hide the next field among the values.
            if word.upper in _CLAUSES and not word.upper.startswith("VALUE"):
                self._last = word
                raise self._error(f"{word.upper} cannot stand in level 88; is a full stop missing?")
        self._accept("VALUE", "VALUES")
        self._accept("IS", "ARE")
        ranges = []
        try:
            while self._words and self._peek() not in ("WHEN", "FALSE"):
                least = self._literal()
                ranges.append((least, self._literal() if self._accept("THRU", "THROUGH") else least))
        except CopybookError:
            ranges = []
        return Condition(self._item.name, tuple(ranges))

    def _renames(self) -> Item:
        if not self._accept("RENAMES"):
            raise self._error("level 66 needs RENAMES")
        self._item.renames = (self._qualified_name(),)
        if self._accept("THRU", "THROUGH"):
            self._item.renames += (self._qualified_name(),)
        if self._words:
            raise self._unsupported(self._take("a full stop"))
        return self._item

    def _qualified_name(self) -> tuple[str, ...]:
        names = [self._name().upper()]
        while self._accept("OF", "IN"):
            names.append(self._name().upper())
        return tuple(names)

    def _picture(self) -> None:
        self._take("PICTURE")
        self._accept("IS")
        written = self._take("a picture").text
        # Some write blanks around a count: X ( 5 ).
        while self._peek().startswith("(") or (self._words and written.rfind("(") > written.rfind(")")):
            written += self._take("a count").text
            if len(written) > MAX_PICTURE_LENGTH:
                break
        try:
            self._item.picture = parse_picture(written, self._constants)
        except ValueError as error:
            raise self._error(f"PIC {written[:60]}: {error}") from None

    def _usage(self) -> None:
        if self._accept("USAGE"):
            self._accept("IS")
        word = self._take("a usage")
        if size := _SIZED.get(word.upper):
            is_signed = self._accept("SIGNED") or not self._accept("UNSIGNED")
            self._item.picture = Picture(word.upper, Category.TEXT, size, signed=is_signed)
            self._item.usage = Usage.NATIVE
            return
        if word.upper not in _USAGES:
            raise self._error(f"USAGE {word.text[:40]} is not supported")
        self._item.usage = _USAGES[word.upper]

    def _sign(self) -> None:
        if self._accept("SIGN"):
            self._accept("IS")
        leading = self._accept("LEADING")
        if not leading and not self._accept("TRAILING"):
            raise self._error("SIGN needs LEADING or TRAILING")
        separate = self._accept("SEPARATE")
        self._accept("CHARACTER")
        self._item.sign = Sign(leading, separate)

    def _occurs(self) -> None:
        self._take("OCCURS")
        least = most = self._count()
        ranged = self._accept("TO")
        if ranged:
            most = self._count()
        self._accept("TIMES")
        counter: tuple[str, ...] = ()
        while self._peek() in ("DEPENDING", *_TABLE_PHRASES):
            if self._accept("DEPENDING"):
                self._accept("ON")
                counter = self._qualified_name()
            else:
                self._skip_key_or_index()
        if ranged and not counter:
            raise self._error("OCCURS ... TO needs DEPENDING ON")
        if most < max(least, 1):
            raise self._error(f"OCCURS needs a largest count of at least {max(least, 1)}")
        self._item.occurs = Occurs(0 if counter and not ranged else least, most, counter)

    def _skip_key_or_index(self) -> None:
        self._take("a key or an index")
        while self._words and not self._at_clause() and self._peek() not in ("DEPENDING", *_TABLE_PHRASES):
            self._name()

    def _redefines(self) -> None:
        self._take("REDEFINES")
        self._item.redefines = self._name()

    def _value(self) -> None:
        self._take("VALUE")
        self._accept("IS", "ARE")
        self._item.value = self._literal()

    def _justified(self) -> None:
        self._take("JUSTIFIED")
        self._accept("RIGHT")
        self._item.justified = True

    def _blank_when_zero(self) -> None:
        self._take("BLANK")
        self._accept("WHEN")
        if not self._accept("ZERO", "ZEROS", "ZEROES"):
            raise self._error("BLANK needs WHEN ZERO")
        self._item.blank_when_zero = True

    def _synchronized(self) -> None:
        self._take("SYNCHRONIZED")
        self._accept("LEFT", "RIGHT")
        self._item.synchronized = True

    def _scope(self) -> None:
        """Says which programs see the record, and nothing about its bytes."""
        while self._accept("GLOBAL", "EXTERNAL"):
            pass

    def _name(self) -> str:
        word = self._take("a name")
        if word.text.isdecimal():
            raise self._unsupported(word)
        if not _NAME.fullmatch(word.text):
            raise self._error(f"found {word.text[:40]!r} where a name belongs")
        return word.text

    def _unsupported(self, word: Word) -> CopybookError:
        if word.text.isdecimal():
            return self._error(
                f"found {word.text[:40]} inside the entry of {self._item.name}; is a full stop missing?"
            )
        return self._error(f"the clause {word.text[:40]} is not supported (in {self._item.name})")

    def _at_clause(self) -> bool:
        return self._peek() in _CLAUSES or bool(_OTHER_USAGES.fullmatch(self._peek()))


_CLAUSES: dict[str, Callable[[EntryParser], None]] = {
    **dict.fromkeys(("PIC", "PICTURE"), EntryParser._picture),
    **dict.fromkeys(("USAGE", *_USAGES, *_SIZED), EntryParser._usage),
    **dict.fromkeys(("SIGN", "LEADING", "TRAILING"), EntryParser._sign),
    **dict.fromkeys(("VALUE", "VALUES"), EntryParser._value),
    **dict.fromkeys(("JUST", "JUSTIFIED"), EntryParser._justified),
    **dict.fromkeys(("SYNC", "SYNCHRONIZED", "SYNCHRONISED"), EntryParser._synchronized),
    **dict.fromkeys(("GLOBAL", "EXTERNAL"), EntryParser._scope),
    "OCCURS": EntryParser._occurs,
    "REDEFINES": EntryParser._redefines,
    "BLANK": EntryParser._blank_when_zero,
}
