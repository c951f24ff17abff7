"""What a file's bytes cannot settle. Each doubt is a message that names the option which does."""

import re
from collections.abc import Iterator

from corpus.containers import LINES, RAW
from corpus.containers.prefixes import PREFIXES
from corpus.copybook import Usage
from corpus.records.coding.codec import RecordCodec
from corpus.records.coding.nodes import Views, descendants
from corpus.records.detect.hints import COMMENT_MARKS, comment_option, misplaced_advice
from corpus.records.detect.trials import Trial, find_control
from corpus.records.fields.computational import Binary
from corpus.records.model.options import Options
from proper16_base.options import option

# What each option is when it is not given, for a message that must name both readings.
_USUAL = {"table_room": "used", "national": "utf-16-be"}


def doubts_about(best: list[Trial], given: Options) -> Iterator[str]:
    trial = best[0]
    yield from _rivals(trial, best[1:])
    yield from _record_length(trial)
    yield from _byte_order(trial, given.dialect is not None)
    yield from _lines(trial)
    yield from _filled_ends(trial)
    # A first record that fails has an error of its own.
    if trial.records and trial.sound and trial.sound[0][0] == trial.records[0]:
        yield from control_doubt(trial.codec, trial.records[0], "first")


def control_doubt(codec: RecordCodec, record: bytes, which: str) -> Iterator[str]:
    """Nothing but control characters shows a header or a trailer that has slipped into text fields."""
    options = codec.options
    if options.keep_controls or options.container == LINES or options.record_format in PREFIXES:
        return
    if found := find_control(codec, record):
        yield (
            f"in the {which} record, {found[0].name} holds the control character U+{ord(found[1]):04X}, "
            f"so the fields may be out of place. {misplaced_advice()}; "
            f"if the text is right, give {option('keep_controls', True)}"
        )


def _filled_ends(trial: Trial) -> Iterator[str]:
    """LOW-VALUES or HIGH-VALUES at both ends, and nowhere between, are not the padding of fields."""
    body, options = trial.sample.body, trial.options
    is_plain = (
        options.container == RAW and options.record_format not in PREFIXES and not trial.codec.has_binary
    )
    ends = re.fullmatch(rb"(?:\0+|\xff+)[^\0\xff]+(?:\0+|\xff+)", body)
    is_text = trial.codec.charset.unit == 1 and not trial.codec.charset.is_six_bit
    if ends and is_plain and is_text and len(trial.sound) > 2 and not options.keep_controls:
        yield (
            f"it starts and ends with filling that no other record has. {misplaced_advice()}; "
            f"if the fields are right, give {option('keep_controls', True)}"
        )


def notes_about(trial: Trial, given: Options) -> Iterator[str]:
    """What was decided on good evidence, or may be right as it is."""
    options = trial.options
    if options.dialect != given.dialect:
        yield f"read as {option('dialect', options.dialect)}, which alone fits the first records"
    if not all(field.is_in_picture(cell) for field, cell in trial.binary_cells(Usage.BINARY)):
        advice = f"check {option('dialect')} and {option('byte_order')}"
        yield f"a COMP field holds more than its picture allows; {advice}"
    controls = filter(None, (find_control(trial.codec, record) for record, _ in trial.sound))
    if not options.keep_controls and (found := next(controls, None)):
        yield f"{found[0].name} holds control characters, such as U+{ord(found[1]):04X}; they are kept"
    sites = [node for node in descendants(trial.codec.nodes) if isinstance(node, Views)]
    # A date with its parts is no pair of record types, but two groups of fields may be.
    unchosen = (s for s in sites if not s.choice and (s.are_records or sum(len(v) > 2 for v in s.views) > 1))
    if not options.views and any(unchosen):
        advice = f"to choose one by a field's value, give {option('views', flag='--view')}"
        yield f"each record shows every view that it fits; {advice}"
    for choice in (site.choice for site in sites if site.choice and not site.choice.is_binding):
        every = option("views", "all", flag="--view")
        yield f"each record shows the view that its {choice.selectors[0].name} names; {every} shows every one"


def _rivals(trial: Trial, others: list[Trial]) -> Iterator[str]:
    rows = [row for _, row in trial.sound] if others else []
    for other in others:
        for name in ("dialect", *_USUAL):
            values = [getattr(each.options, name) or _USUAL.get(name) for each in (trial, other)]
            if all(values) and values[0] != values[1] and rows != [row for _, row in other.sound]:
                choice = " or ".join(option(name, value) for value in values)
                yield f"its first records can be read in two ways; say which with {choice}"


def _record_length(trial: Trial) -> Iterator[str]:
    options, codec = trial.options, trial.codec
    is_divided = options.container == LINES or options.record_format in PREFIXES
    if codec.is_open_ended and not options.record_length and not is_divided and len(trial.records) > 1:
        yield (
            f"the layout ends at column {codec.size // codec.working.unit}, but records may go on, "
            f"and nothing in the file shows where they end; give their {option('record_length')}"
        )


def _byte_order(trial: Trial, is_dialect_named: bool) -> Iterator[str]:
    """COMP-5 is in the order of the machine that wrote it, which a character set does not tell."""
    options = trial.options
    if options.byte_order:
        return
    for usage, other_name in ((Usage.NATIVE, "little"), (Usage.BINARY, "all-little")):
        cells = [(field, cell) for field, cell in trial.binary_cells(usage) if cell != cell[::-1]]
        if not cells:
            continue
        own, other = _evidence(cells), _evidence([(field, cell[::-1]) for field, cell in cells])
        if usage is Usage.BINARY or is_dialect_named:
            is_in_doubt = own[0] < other[0] == len(cells) > 2 and trial.fit.share_decoded == 1
        else:
            is_in_doubt = own <= other
        if is_in_doubt:
            field, cell = max(cells, key=lambda each: each[0].bits(each[1]) - each[0].bits(each[1][::-1]))
            own_order, other_order = (other_name, "big") if field.is_little else ("big", other_name)
            yield (
                f"the {usage.value} bytes {cell.hex(' ').upper()} are {field.read(cell)} with "
                f"{option('byte_order', own_order)}, and {field.read(cell[::-1])} with "
                f"{option('byte_order', other_order)}; say which"
            )


def _evidence(cells: list[tuple[Binary, bytes]]) -> tuple[int, bool]:
    """How many values fit their pictures, and whether they are clearly smaller than in the other order."""
    saved_bits = sum(field.bits(cell[::-1]) - field.bits(cell) for field, cell in cells)
    return sum(field.is_in_picture(cell) for field, cell in cells), saved_bits >= 2 * len(cells)


def _lines(trial: Trial) -> Iterator[str]:
    options, charset = trial.options, trial.codec.charset
    if options.container != LINES or charset.is_six_bit:
        return
    texts = [record.decode(charset.name, "replace") for record in trial.records]
    if options.comment is None:
        # A comment that does not decode has an error of its own.
        sound = {record.decode(charset.name, "replace") for record, _ in trial.sound}
        for mark in COMMENT_MARKS:
            marked = {text for text in texts if text.startswith(mark)}
            lengths = {len(text) for text in texts if not text.startswith(mark)}
            is_odd = len(lengths) == 1 and lengths != set(map(len, marked))
            opens_so = texts[:1] and texts[0].startswith("#" if mark == "#" else f"{mark} ")
            stands_out = lengths and (is_odd or (opens_so and (mark == "#" or len(lengths) > 1)))
            if marked & sound and stands_out:
                choice = f"{comment_option(mark)}, or {comment_option('')} if they are records"
                yield f"some lines start with {mark}, and may be comments; give {choice}"
    is_even_in_characters = len(set(map(len, texts))) == 1 < len(set(map(len, trial.records)))
    if trial.codec.is_open_ended and not options.widths and is_even_in_characters:
        choice = f"{option('widths', 'characters')} or {option('widths', 'bytes')}"
        yield f"its lines are alike in characters, not in bytes; say what columns count with {choice}"
