"""How a process is set up: its settings, logs, garbage collection and version."""
