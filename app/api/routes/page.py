"""The planner's page and what it loads. Its files need no key; the calls that it makes do."""

from importlib.util import find_spec
from pathlib import Path

from fastapi import APIRouter, Depends, FastAPI, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

from app.api.dependencies import Ctx, RawBody, require_key
from app.planning.replanning import edit_reply

PAGE = Path(__file__).parents[2] / "page"
# plotly.js sets styles inline, and draws heat maps as data images.
POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; frame-ancestors 'none'"

router = APIRouter(include_in_schema=False)


@router.get("/")
async def page() -> FileResponse:
    return FileResponse(PAGE / "index.html", headers={"Content-Security-Policy": POLICY, "Cache-Control": "no-cache"})


@router.get("/vendor/plotly.js")
async def plotly_script() -> FileResponse:
    spec = find_spec("plotly")
    assert spec and spec.origin, "plotly is a dependency"
    return FileResponse(Path(spec.origin).parent / "package_data" / "plotly.min.js")


@router.post("/page/changes", dependencies=[Depends(require_key)])
async def change_line(context: Ctx, body: RawBody) -> Response:
    """`{"instance", "changes"}` to the changed instance. It is the page's own, and no part of the API."""
    instance = await context.intake.digest(edit_reply, body, context.connections.limits)
    return Response(instance, media_type="application/json")


def add_page(app: FastAPI) -> None:
    app.include_router(router)
    app.mount("/page", StaticFiles(directory=PAGE))
