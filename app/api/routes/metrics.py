"""Read from the database, so that every API process gives the same figures and a restart loses none."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import Any

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from app.api.dependencies import Ctx
from app.api.openapi import TEXT
from app.queue.connections import Connections
from app.store.line_records import LineFigures
from app.store.records import ENDED
from app.store.tables import BUCKET_SECONDS

router = APIRouter(tags=["operations"])


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": TEXT}}})
def metrics(context: Ctx) -> Response:
    """Queue depth, wait and solve times, outcomes, and each saved line's open orders and release, for Prometheus."""
    return Response(generate_latest(_Figures(context.connections)), media_type=CONTENT_TYPE_LATEST)


class _Figures(Collector):
    def __init__(self, connections: Connections) -> None:
        self._queries, self._lines = connections.queries, connections.lines

    def collect(self) -> Iterator[Metric]:
        queries = self._queries
        yield GaugeMetricFamily("taktline_queue_depth", "Jobs waiting for a worker.", queries.queued())
        yield GaugeMetricFamily("taktline_jobs_running", "Jobs being solved.", queries.running())
        yield GaugeMetricFamily("taktline_workers", "Workers that have lately reported.", len(queries.live_workers()))
        rows = queries.outcomes()
        ended = CounterMetricFamily("taktline_jobs_finished", "Jobs that have ended, by outcome.", labels=["status"])
        for status in ENDED:
            ended.add_metric([status], sum(row.jobs for row in rows if row.status == status))
        yield ended
        yield _histogram("wait", "From acceptance to the start of the last attempt.", rows)
        yield _histogram("solve", "From the start of the last attempt to the end.", rows)
        yield from _of_lines(self._lines.figures())


def _of_lines(lines: list[LineFigures]) -> Iterator[Metric]:
    orders = GaugeMetricFamily("taktline_line_open_orders", "Orders with units still to launch.", labels=["line"])
    age = GaugeMetricFamily("taktline_line_release_age_seconds", "Since its latest release.", labels=["line"])
    for line in lines:
        orders.add_metric([line.name], line.open_orders)
        if line.released_at:
            age.add_metric([line.name], max(0.0, (datetime.now(UTC) - line.released_at).total_seconds()))
    yield from (orders, age)


def _histogram(kind: str, meaning: str, rows: Sequence[Any]) -> Metric:
    bounds = [*map(str, BUCKET_SECONDS), "+Inf"]
    buckets = [
        (bound, sum(row.jobs for row in rows if 0 <= getattr(row, f"{kind}_bucket") <= index))
        for index, bound in enumerate(bounds)
    ]
    total = sum(getattr(row, f"{kind}_seconds") for row in rows)
    return HistogramMetricFamily(f"taktline_job_{kind}_seconds", meaning, buckets=buckets, sum_value=total)
