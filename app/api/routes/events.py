import json
from collections.abc import AsyncIterator

from fastapi import APIRouter
from fastapi.responses import StreamingResponse

from app.api.dependencies import Ctx, JobId
from app.api.openapi import refusals
from app.api.routes.jobs import find_job
from app.api.watcher import Watcher
from app.store.queries import Glance
from app.store.records import ENDED

KEEP_ALIVE = 15
FIGURES = ("cost", "lower_bound", "gap", "optimal", "feasible", "runtime")

router = APIRouter(prefix="/jobs", tags=["jobs"])


@router.get(
    "/{job_id}/events",
    response_class=StreamingResponse,
    responses={200: {"content": {"text/event-stream": {}}}, **refusals(404)},
)
async def follow_job(context: Ctx, job_id: JobId) -> StreamingResponse:
    """Server-sent events, one for each change, until the job ends.

    Each is JSON with `id`, `status`, `attempts`, `error`, `cost`, `lower_bound`, `gap`, `optimal`, `feasible` and
    `runtime`. The figures are null until there is a sequence.
    """
    await find_job(context, job_id)
    headers = {"Cache-Control": "no-cache", "X-Accel-Buffering": "no"}
    return StreamingResponse(_events(context.watcher, job_id), headers=headers, media_type="text/event-stream")


async def _events(watcher: Watcher[Glance], job_id: str) -> AsyncIterator[str]:
    with watcher.subscribe(job_id) as subscription:
        while not watcher.closing:
            changed, news = await subscription.next(KEEP_ALIVE), subscription.news
            if news is None:
                return
            if not (changed and isinstance(news, Glance)):
                yield ": waiting\n\n"
                continue
            summary = json.loads(news.summary or "{}")
            state = {"id": news.id, "status": news.status, "attempts": news.attempts, "error": news.error}
            yield f"data: {json.dumps(state | {name: summary.get(name) for name in FIGURES})}\n\n"
            if news.status in ENDED:
                return
