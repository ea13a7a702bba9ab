"""Objects that threads share, and that fill cached properties as they are read."""

from typing import Any


class Caching:
    def __getstate__(self) -> dict[str, Any]:
        """A copy, because another thread may cache a property while this one is pickled."""
        return self.__dict__.copy()
