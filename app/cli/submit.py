"""`taktline submit`."""

import hashlib
import io
import json
import sys
import time
from collections import Counter, deque
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from app.bodies.parsing import compact, fingerprint
from app.cli.client import Client, QueueFullError
from app.cli.loading import SUFFIXES, Reading, files_in, is_one_line, load_request, write_whole
from app.cli.summary import printable
from app.errors import InvalidInputError
from app.formats.writing.sheets import write_csv
from app.store.records import ENDED
from solver.schema.limits import Limits

SUMMARY, RESULT = "summary.csv", ".result.json"
FIGURES = (
    "cost",
    "baseline_cost",
    "utility_time",
    "idle_time",
    "rule_cost",
    "lower_bound",
    "gap",
    "optimal",
    "runtime",
)


@dataclass
class Entry:
    path: Path
    saved_as: str
    job: dict[str, Any] = field(default_factory=lambda: {"status": "unsent"})


class Submitter:
    """A file's idempotency key comes from its name and content, so a second run finds the first run's jobs."""

    def __init__(
        self,
        client: Client,
        out: Path,
        reading: Reading,
        options: dict[str, Any],
        label: str,
        limits: Limits,
    ) -> None:
        self._client, self._out, self._label = client, out, label
        self._reading, self._options, self._limits = reading, options, limits
        self._waiting: deque[Entry] = deque()
        console = Console(stderr=True)
        columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn())
        self._bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)

    def run(self, paths: list[Path], priority: str | None) -> int:
        """Returns the exit status."""
        entries = _entries(_expand(paths, self._out))
        try:
            self._out.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InvalidInputError.at((), f"Cannot use {self._out} for the results: {error.strerror}.") from None
        sent, self._ended = (self._bar.add_task(stage, total=len(entries)) for stage in ("Sent", "Ended"))
        try:
            with self._bar:
                for entry in entries:
                    self._send(entry, priority)
                    self._bar.advance(sent)
                while self._waiting:
                    self._collect()
        except KeyboardInterrupt:
            print("Interrupted. The jobs go on; run the same command again to collect them.", file=sys.stderr)
            return 130
        finally:
            self._write_summary(entries)
        counts = Counter(entry.job["status"] for entry in entries)
        print(f"{', '.join(f'{count} {status}' for status, count in counts.items())}. See {self._out / SUMMARY}.")
        return 0 if counts["succeeded"] == len(entries) else 1

    def _send(self, entry: Entry, priority: str | None) -> None:
        try:
            request = load_request(entry.path, self._reading, self._options, self._limits)
            request.setdefault("name", printable(entry.path.name)[:200])
            request |= {"priority": priority} if priority else {}
            key = hashlib.sha256(json.dumps([self._label, entry.path.name, fingerprint(request)]).encode()).hexdigest()
            while entry.job["status"] == "unsent":
                try:
                    entry.job = self._client.submit(compact(request).encode(), key)
                except QueueFullError:
                    self._collect() if self._waiting else time.sleep(2)
            self._waiting.append(entry)
        except InvalidInputError as error:
            self._end(entry, {"status": "invalid", "error": str(error)})

    def _collect(self) -> None:
        entry = self._waiting[0]
        try:
            while entry.job["status"] not in ENDED:
                entry.job = self._client.wait_for(entry.job["id"], 30)
        except InvalidInputError as error:
            entry.job = {"id": entry.job["id"], "status": "deleted", "error": str(error)}
        self._end(self._waiting.popleft(), entry.job)

    def _end(self, entry: Entry, job: dict[str, Any]) -> None:
        # Also for a file that is invalid, or an earlier run's result would pass for this one's.
        write_whole(self._out / entry.saved_as, json.dumps(job, indent=1).encode())
        entry.job = job
        note = job.get("error") or (f"cost {job['result']['cost']:,.2f}" if job.get("result") else "")
        print(printable(f"{entry.path}: {job['status']}. {note}".replace("\n", "; ")), file=sys.stderr)
        self._bar.advance(self._ended)

    def _write_summary(self, entries: list[Entry]) -> None:
        rows: list[Any] = [("file", "status", "job_id", *FIGURES, "expected_cost", "result_file", "error")]
        for entry in entries:
            job, result = entry.job, entry.job.get("result") or {}
            expected = (result.get("simulation") or {}).get("expected_cost")
            saved_as = None if job["status"] in ("unsent", "queued", "running") else printable(entry.saved_as)
            figures = (result.get(figure) for figure in FIGURES)
            rows.append(
                (
                    printable(str(entry.path)),
                    job["status"],
                    job.get("id"),
                    *figures,
                    expected,
                    saved_as,
                    job.get("error"),
                )
            )
        file = io.BytesIO()
        write_csv(rows, file)
        write_whole(self._out / SUMMARY, file.getvalue())


def _expand(paths: list[Path], out: Path) -> list[Path]:
    """Folders give their files and their ROADEF days, less our own results."""
    files: dict[Path, Path] = {}
    for path in paths:
        is_folder = path.is_dir() and not is_one_line(path)
        days = [one for one in sorted(path.iterdir()) if one.is_dir() and is_one_line(one)] if is_folder else []
        for file in files_in(path) + days if is_folder else [path]:
            if file is path or not (file.name.endswith(RESULT) or file.resolve() == (out / SUMMARY).resolve()):
                files.setdefault(file.resolve(), file)
    if not files:
        raise InvalidInputError.at((), f"There is nothing to submit: no file ends in {', '.join(SUFFIXES)}.")
    return list(files.values())


def _entries(files: list[Path]) -> list[Entry]:
    """Results are named after their files, with a mark of the whole path where two would collide."""
    stems = Counter(file.stem.casefold() for file in files)
    entries = []
    for file in files:
        mark = hashlib.sha256(bytes(file.resolve())).hexdigest()[:8]
        entries.append(Entry(file, (file.stem if stems[file.stem.casefold()] == 1 else f"{file.name}-{mark}") + RESULT))
    return entries
