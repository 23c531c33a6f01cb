"""Opening a file as sheets. The format is told by the content, whatever the file is called."""

import re
import struct
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import pandas as pd
import pyarrow as pa

from climcal.errors import InputError
from climcal.sources import limits
from climcal.sources.options import ReadOptions
from climcal.sources.reader.archives import File, files_in
from climcal.sources.reader.delimited import delimited_sheets
from climcal.sources.reader.sheet import Body, Filters, Sheet, as_text, filtered
from climcal.sources.reader.workbook import worksheets

_WORKBOOK = (b"PK", b"\xd0\xcf\x11\xe0")
_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")
_NOT_DATA = {
    rb"version https://git-lfs": "a Git LFS pointer, not the data that it points to",
    rb"(?i)\s*<(!doctype|html|\?xml|table)": "a web page or XML, as a failed download often is",
    rb"%PDF": "a PDF document",
    rb"\s*[\[{]\s*[\"{]": "JSON",
}
_BATCH_ROWS = 50_000


def sheets_in(path: Path, options: ReadOptions) -> Iterator[Sheet]:
    """Yield every grid of cells in a file, one at a time."""
    for file in files_in(path):
        start = file.start(512)
        if not start.strip():
            if file.place == str(path):
                raise InputError(f"{file.place} is empty.")
            continue
        for pattern, what in _NOT_DATA.items():
            if re.match(pattern, start):
                raise InputError(f"{file.place} is {what}. Give a CSV file or a workbook.")
        if start.startswith(_WORKBOOK) and b"\x00" in start:
            yield from worksheets(file, options.sheet)
        elif start.startswith(b"PAR1"):
            yield _parquet(file)
        elif _STATA.match(start):
            yield _stata(file)
        else:
            yield from delimited_sheets(file, options.encoding)


class _Typed(Sheet):
    """A file that names its columns and gives each a type."""

    def __init__(
        self, file: File, names: list[str], load: Callable[[list[str]], Iterator[pd.DataFrame]]
    ) -> None:
        self.file, self._names, self._load = file, names, load
        self.head = [[as_text(name) for name in names]]

    def body(self, header: int, positions: Sequence[int], filters: Filters) -> Body:
        parts, rows, held = [pd.DataFrame(columns=list(positions))], 0, 0
        try:
            for batch in self._load([self._names[position] for position in positions]):
                batch.columns = pd.Index(positions)
                batch.index = pd.RangeIndex(rows + 1, rows + 1 + len(batch))
                parts.append(filtered(batch, filters).cells)
                rows, held = rows + len(batch), held + parts[-1].size
                limits.CELLS.check(held, self.place)
        except (pa.ArrowInvalid, OSError) as error:
            raise self.file.damaged(error) from None
        cells = pd.concat(parts[1:] or parts)
        return Body(cells, unwanted=rows - len(cells))


def _parquet(file: File) -> Sheet:
    import pyarrow.parquet as pq

    try:
        content = pq.ParquetFile(file.in_memory())
    except (pa.ArrowInvalid, OSError) as error:
        raise file.damaged(error) from None
    about = content.metadata
    limits.ROWS.check(about.num_rows, file.place)
    unpacked = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
    limits.WHOLE_FILE_BYTES.check(unpacked, file.place)

    def load(names: list[str]) -> Iterator[pd.DataFrame]:
        for batch in content.iter_batches(_BATCH_ROWS, columns=names):
            yield batch.to_pandas(ignore_metadata=True)[names]

    return _Typed(file, content.schema_arrow.names, load)


def _stata(file: File) -> Sheet:
    content = file.in_memory()
    try:
        with warnings.catch_warnings(action="ignore"):
            try:
                table = pd.read_stata(content)
            except ValueError:  # Value labels that repeat cannot be applied.
                content.seek(0)
                table = pd.read_stata(content, convert_categoricals=False)
    except (ValueError, struct.error, OSError, LookupError, StopIteration) as error:
        raise file.damaged(error) from None
    return _Typed(file, list(table.columns), lambda names: iter([table[names]]))
