"""What each column of an import was taken for, as the API's `tables` give it."""

import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from app.cli.summary import printable


def print_columns(tables: Sequence[dict[str, Any]]) -> None:
    for table in tables:
        print(*map(printable, _lines(table)), sep="\n", file=sys.stderr)


def _lines(table: dict[str, Any]) -> Iterator[str]:
    """Columns with one role and one reason share a line."""
    where = ", ".join(
        filter(None, (table["file"], table["sheet"] and f"sheet {table['sheet']}", f"row {table['header_row']}"))
    )
    yield f"{where}: {table['kind']}, {table['rows_read']:,} read and {table['rows_left_out']:,} left out"
    headers = defaultdict(list)
    for column in table["columns"]:
        headers[column["meaning"], column["reason"]].append(column["header"])
    for (meaning, reason), own in headers.items():
        yield f"  {meaning:<11} {', '.join(own)}: {reason}"
