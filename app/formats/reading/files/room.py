"""How much an import may hold, counted while its files are opened."""

from app.formats.reading.cells.sheet import Place
from solver.schema.limits import Limits

MOST_COLUMNS = 2**16


class Room:
    """The rows and cells that are left for all files together."""

    def __init__(self, limits: Limits) -> None:
        self.limits, self.rows_left = limits, limits.max_rows
        # A mean, a deviation and a variance for each pair, and as much again for everything else.
        self.cells_left = self._most_cells = max(6 * limits.max_pairs, 100_000)

    def check(self, place: Place, rows: int, cells: int = 0) -> None:
        """Refuses the file unless that much is left."""
        if cells > self.cells_left:
            raise place.error(
                f"There are too many cells: the limit is {self._most_cells:,}. Delete the unused rows and columns."
            )
        if rows > self.rows_left:
            raise place.error(f"There are too many rows: the limit is {self.limits.max_rows:,} in all files together.")

    def check_width(self, place: Place, columns: int) -> None:
        if columns > MOST_COLUMNS:
            raise place.error(f"A row has more than {MOST_COLUMNS:,} cells.")

    def take(self, place: Place, rows: int, cells: int) -> None:
        self.check(place, rows, cells)
        self.rows_left -= rows
        self.cells_left -= cells
