"""The planner's page and what it loads. Its files need no key; the calls that it makes do."""

from importlib.util import find_spec
from pathlib import Path

from fastapi import APIRouter, Depends, FastAPI, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from starlette.types import Scope

from app.api.dependencies import require_key
from app.api.routes import page_forms, page_jobs, page_lines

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


class _Files(StaticFiles):
    """A browser must ask each time, or after an upgrade it would run old modules beside new ones."""

    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers["Cache-Control"] = "no-cache"
        return response


def add_page(app: FastAPI) -> None:
    app.include_router(router)
    for calls in (page_forms, page_jobs, page_lines):  # They are no part of the API, and may change with the page.
        app.include_router(calls.router, prefix="/page", dependencies=[Depends(require_key)], include_in_schema=False)
    app.mount("/page", _Files(directory=PAGE))
