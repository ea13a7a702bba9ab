"""A time study: rows of model, station and measured time, as an MES logs them."""

import math
import statistics
from collections import defaultdict
from typing import Any

from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.table import Table, file_error
from app.formats.reading.draft import Draft
from app.formats.reading.files.finding import read_table
from app.formats.reading.options import ReadOptions
from app.formats.reading.tables.header import Names
from app.formats.words import OBSERVATION_COLUMNS, word
from solver.schema.fields import quoted
from solver.schema.limits import Limits

SOURCE = "observations"
FEW_SAMPLES = 10
MOST_NAMED = 5

Samples = dict[tuple[int, int], list[float]]


def _is_header(row: list[str]) -> bool:
    return {"model", "station", "time"} <= {OBSERVATION_COLUMNS.get(word(text)) for text in row[:100] if text}


def apply_time_study(data: bytes, draft: Draft, options: ReadOptions, limits: Limits) -> None:
    """Each observed pair takes its samples' mean and deviation. The others keep what the line's file says."""
    header = "A time study must name the columns `model`, `station` and `time`."
    table, header_row = read_table(data, SOURCE, _is_header, header, options, limits)
    samples = _samples(table, header_row, draft.instance, options)
    if not samples:
        raise file_error(SOURCE, "The time study has no measurements below its header.")
    models, ratio = draft.instance["models"], draft.instance.get("variance_ratio", 0)
    for index in {index for index, _ in samples}:
        model = models[index]
        variances = model.pop("variance", None) or [ratio * mean for mean in model["mean"]]
        model["std_dev"] = model.get("std_dev") or [math.sqrt(max(0, variance)) for variance in variances]
    for (index, station), times in samples.items():
        model = models[index]
        model["mean"][station] = statistics.fmean(times)
        if len(times) > 1:
            model["std_dev"][station] = statistics.stdev(times)
        elif (index, station) in draft.blanks:
            model["std_dev"][station] = math.sqrt(max(0, ratio * times[0]))
        draft.blanks.pop((index, station), None)
    draft.warnings += table.warnings + _warnings(samples, draft.instance)


def _columns(table: Table, row: int) -> dict[str, int]:
    columns: dict[str, int] = {}
    cells = [(OBSERVATION_COLUMNS.get(word(cell.text)), cell) for cell in table.filled(row)]
    # Beside `duration`, a column named just `time` is the time of day.
    timed = any(meaning == "time" and word(cell.text) != "time" for meaning, cell in cells)
    for meaning, cell in cells:
        if meaning and not (timed and word(cell.text) == "time"):
            if meaning in columns:
                raise cell.error(f"{cell.shown} is a second column for the {meaning}. Rename the one that is not.")
            columns[meaning] = cell.column
    return columns


def _samples(table: Table, header_row: int, instance: dict[str, Any], options: ReadOptions) -> Samples:
    columns, rows = _columns(table, header_row), [row for row in table.rows if row > header_row]
    times = (table.cell(row, columns["time"]).text for row in rows)
    numbers = NumberReader(times, table.separator, options.decimal, table.warnings)
    indices = {kind: {one["name"]: at for at, one in enumerate(instance[f"{kind}s"])} for kind in ("model", "station")}
    names = {kind: Names(index) for kind, index in indices.items()}

    def find(kind: str, row: int) -> int:
        cell = table.cell(row, columns[kind])
        if (name := names[kind].find(cell.name(f"The {kind}"))) is None:
            raise cell.error(f"The line has no {kind} {cell.shown}. Add it to the line, or remove its measurements.")
        return indices[kind][name]

    samples: Samples = defaultdict(list)
    width = table.filled(header_row)[-1].column + 1
    for row in rows:
        if any(table.rows[row][width:]):
            raise table.filled(row)[-1].error("This column has no name in the header. Is a decimal comma unquoted?")
        cell = table.cell(row, columns["time"])
        time = numbers.real(cell, "The measured time")
        if not 0 <= time <= 1e9:
            raise cell.error(f"The measured time must be from 0 to 1e9, not {cell.shown}.")
        samples[find("model", row), find("station", row)].append(time)
    return samples


def _warnings(samples: Samples, instance: dict[str, Any]) -> list[str]:
    models, stations, warnings = instance["models"], instance["stations"], []
    few = [
        f"{quoted(models[model]['name'])} at {quoted(stations[station]['name'])} ({len(times)})"
        for (model, station), times in samples.items()
        if len(times) < FEW_SAMPLES
    ]
    if few:
        more = f" and {len(few) - MOST_NAMED} more" if len(few) > MOST_NAMED else ""
        warnings.append(
            f"Few samples (under {FEW_SAMPLES}) make the mean and deviation unreliable for "
            f"{', '.join(few[:MOST_NAMED])}{more}. One sample gives no deviation at all."
        )
    if unseen := len(models) * len(stations) - len(samples):
        warnings.append(f"{unseen} model-station pairs have no samples, and keep the times in the line's file.")
    return warnings
