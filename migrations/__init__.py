"""Alembic migrations, shipped in the wheel. `taktline migrate` runs them."""
