"""Records as Arrow batches, for pandas, Polars, DuckDB and Parquet. It needs the `arrow` extra."""

from importlib.util import find_spec
from typing import Any, BinaryIO

from corpus.errors import InputError
from corpus.records.stream.reader import RecordReader

PARQUET = "parquet"
ARROW = "arrow"

# Parquet is written a row group at a time, so this bounds the memory.
ROW_GROUP_BYTES = 16 << 20


def read_arrow(reader: RecordReader) -> Any:
    """A pyarrow.RecordBatchReader, which decodes the file as it is read."""
    if not (find_spec("pyarrow") and find_spec("numpy")):
        raise InputError("Arrow and Parquet need pyarrow and numpy: pip install 'proper16[arrow]'")
    from corpus.records.arrow.batches import batch_reader

    return batch_reader(reader)


def write_arrow(reader: RecordReader, target: BinaryIO, form: str) -> None:
    batches = read_arrow(reader)
    import pyarrow as pa
    import pyarrow.parquet

    open_writer = pyarrow.parquet.ParquetWriter if form == PARQUET else pa.ipc.new_file
    with open_writer(target, batches.schema) as writer:
        group, size = [], 0
        for batch in batches:
            group.append(batch)
            size += batch.nbytes
            if size >= ROW_GROUP_BYTES:
                writer.write_table(pa.Table.from_batches(group))
                group, size = [], 0
        if group:
            writer.write_table(pa.Table.from_batches(group))
