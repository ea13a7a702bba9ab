from fastapi import APIRouter, Response

from app.api.dependencies import Ctx
from app.bodies.replies import Liveness, Readiness
from app.store.database import cause_of
from app.store.outages import UNAVAILABLE, StatementFailedError

router = APIRouter(prefix="/health", tags=["operations"])


@router.get("/live")
async def live() -> Liveness:
    """Answers as long as the process does."""
    return Liveness(status="ok")


@router.get("/ready", responses={503: {"model": Readiness, "description": "A part is missing."}})
def ready(context: Ctx, reply: Response) -> Readiness:
    """Whether the database and the broker are up, and at least one worker can take jobs."""
    workers, problems, broker = None, list[str](), context.connections.broker
    try:
        workers = context.connections.queries.live_workers()
        problems += filter(None, workers) if workers else ["No worker has reported in the last few seconds."]
    except UNAVAILABLE:
        problems.append("The database is away.")
    except StatementFailedError as error:
        problems.append(f"The database refuses a query: {cause_of(error)}")
    is_up = broker.depth() is not None
    is_ready = is_up and None in (workers or ())
    if not is_ready:
        reply.status_code, reply.headers["Retry-After"] = 503, "2"
    return Readiness(
        status="ok" if is_ready else "unavailable",
        database="down" if workers is None else "ok",
        broker="ok" if is_up else "down",
        workers=len(workers or ()),
        problems=problems + ["The broker is away."] * (not is_up),
        warnings=broker.warnings,
    )
