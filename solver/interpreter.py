"""Starting one of Taktline's modules in a new interpreter."""

import os
import site
import sys
from pathlib import Path


def module_command(module: str, *arguments: str) -> list[str]:
    """-P keeps a folder named `solver`, `app` or `worker` in the current one from being imported instead of ours."""
    return [sys.executable, "-P", "-m", module, *arguments]


def module_environment(**more: str) -> dict[str, str]:
    """The new interpreter finds this copy of Taktline, however this one found it."""
    root, given = Path(__file__).parents[1], os.environ.get("PYTHONPATH", "")
    # PYTHONPATH comes before the standard library, where an old backport among the packages would shadow it.
    usual = (*site.getsitepackages(), site.getusersitepackages(), *filter(None, given.split(os.pathsep)))
    if root.resolve() in {Path(folder).resolve() for folder in usual}:
        return {**os.environ, **more}
    return {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, [str(root), given])), **more}
