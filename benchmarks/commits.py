"""The solver of any commit, in a process of its own."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from benchmarks.common import HERE

# Only public names, so that it runs on every release.
_SCRIPT = """
import json, sys
from pydantic import ValidationError
from solver import Instance, Options, solve
for line, options in map(json.loads, sys.stdin):
    try:
        print(solve(Instance.model_validate(line), Options(**options)).model_dump_json(), flush=True)
    except ValidationError as error:
        print(json.dumps(error.errors()[0]["msg"]), flush=True)
"""

Solve = Callable[..., dict[str, Any]]


class Refused(Exception):
    """A commit does not take the line, as where it has a field of a later release."""


def is_commit(name: str) -> bool:
    command = ["git", "rev-parse", "--verify", "--end-of-options", f"{name}^{{commit}}"]
    return subprocess.run(command, cwd=HERE.parent, capture_output=True, check=False).returncode == 0


@contextmanager
def solver_at(commit: str | None) -> Iterator[Solve]:
    """A function from an instance and options to the result, all as in JSON. None means the working tree."""
    with tempfile.TemporaryDirectory() as folder:
        if commit:
            archive = subprocess.run(
                ["git", "archive", commit, "solver"], cwd=HERE.parent, stdout=subprocess.PIPE, check=True
            )
            subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
        command, source = [sys.executable, "-c", _SCRIPT], folder if commit else HERE.parent
        with subprocess.Popen(command, cwd=source, text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:

            def solve(line: dict[str, Any], **options: Any) -> dict[str, Any]:
                assert process.stdin and process.stdout
                print(json.dumps([line, options]), file=process.stdin, flush=True)
                if not (reply := process.stdout.readline()):
                    raise SystemExit(f"The solver of {commit or 'the working tree'} failed, as shown above.")
                if isinstance(result := json.loads(reply), str):
                    if commit:
                        raise Refused(f"{commit} refuses it: {result}")
                    raise SystemExit(f"The working tree refuses a line: {result}")
                return dict(result)

            yield solve
