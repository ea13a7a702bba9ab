"""Which Taktline this is."""

from importlib.metadata import version

VERSION = version("taktline")
