"""Two record files, compared by key and field."""

from corpus.records.diff.join import diff_records
from corpus.records.diff.result import Counts, Diff, Difference, Duplicate, FieldSummary

__all__ = ["Counts", "Diff", "Difference", "Duplicate", "FieldSummary", "diff_records"]
