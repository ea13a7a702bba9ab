"""What a helper process loads ahead of a line's first long order list."""

from importlib import import_module


def rehearse() -> None:
    for name in ("app.lines.book", "app.planning.line_plan", "app.lines.sequence"):
        import_module(name)
