"""The line that a page has just been shown. Each view asks for its board and then for its own content."""

import time

from app.lines.loading import load_with_past
from app.planning.view import LineView
from app.store.line_queries import LineReader

LASTS = 3  # seconds, by which its `now` may be behind

_last: list[tuple[float, LineView]] = []


def load_anew(rows: LineReader) -> LineView:
    line = load_with_past(rows)
    _last[:] = [(time.monotonic(), line)]
    return line


def load_again(rows: LineReader) -> LineView:
    """The last one, with all that has been worked out of it, unless the line has changed."""
    for loaded, line in _last[:]:
        if line.row == rows.row and time.monotonic() - loaded < LASTS:
            return line
    return load_with_past(rows)
