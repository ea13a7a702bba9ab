"""How long `taktline serve` takes to be of use, before and after its kernels are compiled."""

import os
import tempfile
import time
from contextlib import closing
from pathlib import Path
from unittest import mock

import httpx

from benchmarks.common import Library, table
from benchmarks.service import SMALL
from tests.support.processes import TAKTLINE, eventually
from tests.support.service import Embedded


def _milestones(folder: Path) -> list[float]:
    """Seconds until the page opens, until a job is accepted, and until that job has ended."""
    with closing(Embedded(folder, TAKTLINE)) as service:
        began = time.perf_counter()
        service.launch("serve", "--port", service.port, "--data-dir", folder / "data")
        eventually(lambda: service.http.get("/").is_success, ignoring=httpx.TransportError)
        opened, job_id, accepted = time.perf_counter(), service.submit(SMALL), time.perf_counter()
        assert service.ended(job_id)["status"] == "succeeded"
        return [moment - began for moment in (opened, accepted, time.perf_counter())]


def first_and_later(_: Library) -> str:
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=f"{folder}/kernels"):
        rows = [(name, *(f"{one:.1f} s" for one in _milestones(Path(folder)))) for name in ("The first", "A later one")]
    return table(("Start", "The page opens", "A job is accepted", "That job has ended"), rows)
