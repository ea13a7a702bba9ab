"""Where the `taktline` command starts: outside `app`, so that it can say when another package has replaced that."""

import sys
from importlib import metadata
from pathlib import Path

PACKAGES = ("app", "migrations", "solver", "worker")


def main() -> None:
    if is_overwritten := _is_overwritten():
        print(_clash(), file=sys.stderr)
    try:
        from app.cli import main as run

        run()
    except Exception:
        if is_overwritten:
            sys.exit(1)
        if _rivals():
            sys.exit(_clash())
        raise


def _is_overwritten() -> bool:
    files = (file for file in metadata.files("taktline") or () if file.parts[0] in PACKAGES and file.suffix == ".py")
    sizes = ((Path(str(file.locate())), file.size) for file in files)
    return any(not path.exists() or path.stat().st_size != size for path, size in sizes) and bool(_rivals())


def _rivals() -> list[str]:
    owners = metadata.packages_distributions()
    return sorted({f"{owner} (`{name}`)" for name in PACKAGES for owner in owners.get(name, ()) if owner != "taktline"})


def _clash() -> str:
    return (
        f"Another installed package has the same name as one of Taktline's, and has replaced its files: "
        f"{', '.join(_rivals())}. Install Taktline in a virtual environment of its own."
    )
