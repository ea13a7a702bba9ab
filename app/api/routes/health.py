import contextlib

from fastapi import APIRouter, Response

from app.api.dependencies import Ctx
from app.bodies.replies import Liveness, Readiness
from app.store.database import UNAVAILABLE

router = APIRouter(prefix="/health", tags=["operations"])


@router.get("/live")
async def live() -> Liveness:
    """Answers as long as the process does."""
    return Liveness(status="ok")


@router.get("/ready", responses={503: {"model": Readiness, "description": "A part is missing."}})
def ready(context: Ctx, reply: Response) -> Readiness:
    """Whether the database, the broker and at least one worker are up."""
    workers = None
    with contextlib.suppress(*UNAVAILABLE):
        workers = context.connections.queries.live_workers()
    broker = context.connections.broker.depth() is not None
    if not (workers and broker):
        reply.status_code, reply.headers["Retry-After"] = 503, "2"
    return Readiness(
        status="ok" if workers and broker else "unavailable",
        database="down" if workers is None else "ok",
        broker="ok" if broker else "down",
        workers=workers or 0,
    )
