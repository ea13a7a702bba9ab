"""How many cores this process may keep busy."""

import math
import os
from pathlib import Path


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    # Rounded down, since a thread beyond the quota gets the others paused with it.
    return max(1, int(min(cores, cpu_quota(Path("/")) + 0.01)))


def cpu_quota(root: Path) -> float:
    """In cores: the least that a Linux control group of this process, or one above it, allows."""
    least = math.inf
    for line in _read(root / "proc/self/cgroup").splitlines():
        _, controllers, group = line.split(":", 2)
        if controllers and "cpu" not in controllers.split(","):
            continue
        top, path = root / "sys/fs/cgroup" / ("cpu" if controllers else ""), Path(group.lstrip("/"))
        for folder in (top / one for one in (path, *path.parents)):
            names = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
            figures = " ".join(_read(folder / name) for name in names).split()
            if len(figures) == 2 and all(figure.isdecimal() and int(figure) for figure in figures):
                least = min(least, int(figures[0]) / int(figures[1]))
    return least


def _read(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
