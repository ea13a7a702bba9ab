"""Taktline away from its checkout."""

import contextlib
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from tests.support.lines import ROOT, quick_job
from tests.support.processes import need
from tests.support.service import Embedded

pytestmark = pytest.mark.slow

SOURCES = ["app", "migrations", "solver", "worker", "pyproject.toml", "README.md"]


def run(*command, **more):
    done = subprocess.run(command, capture_output=True, text=True, **more)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


def copy_sources(folder):
    folder.mkdir()
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, folder)
    return folder


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_serve_solves_a_job_after_an_install(origin, tmp_path):
    source, venv = copy_sources(tmp_path / "source"), tmp_path / "venv"
    if origin == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, source)
        (package,) = tmp_path.glob("*.whl")
    else:
        git = [
            need(shutil.which("git"), "git"),
            "-C",
            source,
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@localhost",
        ]
        for arguments in (["init"], ["add", "."], ["commit", "-m", "test", "--no-gpg-sign"]):
            run(*git, *arguments)
        package = f"git+{source.as_uri()}"
    run(sys.executable, "-m", "venv", "--without-pip", venv)
    python = venv / "bin" / "python"
    # The dependencies are borrowed, so that the test downloads nothing. A path file is not followed to the checkout.
    site = run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))")
    with open(os.path.join(site, "borrowed.pth"), "w") as file:
        print(sysconfig.get_path("purelib"), file=file)
    run(
        python, "-m", "pip", "install", "--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed", package
    )
    shutil.rmtree(source)
    assert run(python, "-c", "import worker; print(worker.__file__)", cwd=tmp_path).startswith(site)

    # A folder of the user's that shares a name with one of our packages must not be imported.
    (tmp_path / "worker").mkdir()
    (tmp_path / "worker" / "__init__.py").write_text("raise SystemExit('the wrong package')")
    # Nor must an old backport shadow the standard library, as enum34 would.
    (Path(site) / "enum.py").write_text("raise SystemExit('the wrong enum')")
    with contextlib.closing(Embedded(tmp_path, venv / "bin" / "taktline")) as service:
        service.start()
        for solver in ("auto", "cpsat"):
            assert service.solve(quick_job(solver={"name": solver}))["result"]["cost"] == 5
        for path in ("/", "/page/main.js", "/vendor/plotly.js", "/docs", "/v1/imports/template"):
            assert service.http.get(path).status_code == 200

    (rival := Path(site) / "shop-1.0.dist-info").mkdir()
    (rival / "METADATA").write_text("Metadata-Version: 2.1\nName: shop\nVersion: 1.0\n")
    (rival / "RECORD").write_text("app/__init__.py,,\n")
    (Path(site) / "app" / "__init__.py").write_text("import django")
    refused = subprocess.run([venv / "bin" / "taktline", "migrate"], cwd=tmp_path, capture_output=True, text=True)
    assert refused.returncode == 1 and "shop (`app`)" in refused.stderr and "Traceback" not in refused.stderr
