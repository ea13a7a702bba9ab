"""Time zones, by the newer of the two sets of rules at hand: the host's, and the `tzdata` package's."""

import zoneinfo
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path
from zoneinfo import ZoneInfo

import tzdata


class _PackagedZone(ZoneInfo):
    def __reduce__(self) -> tuple[Callable[[str], ZoneInfo], tuple[str]]:
        """A zone that was read from a file cannot be pickled otherwise."""
        return zone_named, (self.key,)


@lru_cache(1024)
def zone_named(name: str) -> ZoneInfo:
    """Raises as ZoneInfo does if there is no such zone."""
    if name not in _packaged_names() or _host_version() > tzdata.IANA_VERSION:
        return ZoneInfo(name)
    with files("tzdata").joinpath(f"zoneinfo/{name}").open("rb") as file:
        return _PackagedZone.from_file(file, name)


@cache
def _packaged_names() -> set[str]:
    return set(files("tzdata").joinpath("zones").read_text().split())


def _host_version() -> str:
    """The release of the host's zone files, such as 2025b. It is empty if they do not say."""
    for folder in zoneinfo.TZPATH:
        for name in ("+VERSION", "tzdata.zi"):
            with suppress(OSError), Path(folder, name).open(errors="replace") as file:
                version = file.readline().removeprefix("# version").strip()
                return version if version[:4].isdigit() else ""
    return ""
