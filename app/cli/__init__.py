"""The `taktline` command. Each command imports what it needs when it runs, so that `--help` appears at once."""

from app.cli.commands import main

__all__ = ["main"]
