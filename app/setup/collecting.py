"""Python's garbage collector, set for processes that build large requests."""

import gc


def collect_seldom() -> None:
    """By default it would walk 20,000 orders over and over while they are read, which doubles the time."""
    gc.set_threshold(50_000, 20, 100)
