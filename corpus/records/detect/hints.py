"""For a record that does not decode, the option that may be missing."""

import re

from corpus.containers import LINES, RAW
from corpus.records.coding.codec import RecordCodec
from corpus.records.model.errors import FieldError
from corpus.records.model.options import FIXED
from proper16_base.options import option, spelled_as_flags

COMMENT_MARKS = ("#", "//", "*", ";", "%", "!", "--")


def hint_for(
    fault: FieldError, record: bytes, codec: RecordCodec, is_first: bool, file_size: int | None
) -> str:
    """To go after the fault's own cause. Empty if nothing points to an option."""
    options, charset = codec.options, codec.charset
    if options.container == LINES and not charset.is_six_bit:
        line = record[:12].decode(charset.name, "replace")
        if mark := next((mark for mark in COMMENT_MARKS if line.startswith(mark)), None):
            return f"; if such lines are comments, give {comment_option(mark)}"
        if is_first and not options.header_lines and re.match(rb" *[A-Za-z]\D", record[fault.start :]):
            advice = f"{option('header_lines', 1)} or {option('comment')}"
            return f"; if the line is a heading or a comment, give {advice}"
    if options.container == RAW and options.record_format == FIXED:
        if fault.cause.startswith("short record") or (is_first and (file_size or 0) % codec.size):
            return f"; the file is no whole number of records. {misplaced_advice()}"
        if is_first and not (codec.has_binary or charset.is_six_bit) and min(record[:2]) < ord("\t"):
            return f"; the file starts with bytes that are no text. {misplaced_advice()}"
    return ""


def misplaced_advice() -> str:
    return (
        f"Pass over a file's header or trailer with {option('header_bytes')} and {option('trailer_bytes')}, "
        f"or name its {option('container')}, {option('record_format')}, "
        f"{option('dialect')} or {option('charset')}"
    )


def comment_option(mark: str) -> str:
    """In a shell, such marks need quotes."""
    return option("comment", repr(mark) if spelled_as_flags() else mark)
