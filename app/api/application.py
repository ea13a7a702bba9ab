"""The FastAPI application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline

from app.api.dependencies import require_key
from app.api.following import Followers
from app.api.guards import Guards
from app.api.line_names import EncodedLineNames
from app.api.offload import Pool
from app.api.openapi import add_request_schemas, refusals
from app.api.refusing import explain_refusals
from app.api.routes import (
    batches,
    evaluations,
    events,
    files,
    health,
    jobs,
    line_buffer,
    line_events,
    line_facts,
    line_plans,
    lines,
    metrics,
    replans,
    reports,
    schedules,
    trade_offs,
)
from app.api.routes.page import add_page
from app.api.watcher import Watcher
from app.queue.connections import Connections
from app.queue.sweeper import Sweeper
from app.setup.version import VERSION

RESOURCES = (
    lines,
    line_plans,
    line_facts,
    line_buffer,
    line_events,
    jobs,
    replans,
    trade_offs,
    reports,
    schedules,
    events,
    batches,
    evaluations,
    files,
)
REPORTS_TAKE_LONGER = 10
JOB_PAUSES = 0.004, 0.025  # Most jobs that end soon end at once, so looking starts fast and slows down.
DESCRIPTION = """Decides in what order units go down a mixed-model assembly line.

Save a line, send it orders, plan, release, and poll its `sequence`. For a single question, submit a job and get it
with `wait` until it has ended. Planners can use [the page](/) instead."""


def create_app(connections: Connections) -> FastAPI:
    seconds = connections.settings.helper_seconds
    intake, reporting = Pool(seconds), Pool(REPORTS_TAKE_LONGER * seconds)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        sweeper = Sweeper(connections)
        sweeper.start()
        yield
        sweeper.stop()
        intake.close()
        reporting.close()

    app = FastAPIOffline(
        title="Taktline",
        version=VERSION,
        description=DESCRIPTION,
        lifespan=lifespan,
        # ReDoc and the validator badge both call out.
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None, "defaultModelsExpandDepth": 0},
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.connections, app.state.watcher = connections, Watcher(connections.queries.glances, *JOB_PAUSES)
    app.state.followers = Followers(connections.lines)
    app.state.intake, app.state.reports = intake, reporting
    app.add_middleware(EncodedLineNames)
    app.add_middleware(Guards, settings=connections.settings)
    explain_refusals(app)
    keyed = [Depends(require_key)]
    for resource in RESOURCES:
        app.include_router(resource.router, prefix="/v1", dependencies=keyed, responses=refusals(401, 403, 422, 503))
    app.include_router(metrics.router, dependencies=keyed, responses=refusals(401, 403, 503))
    app.include_router(health.router, responses=refusals(403))
    add_page(app)
    add_request_schemas(app)
    return app
