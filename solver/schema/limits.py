"""How large a request may be."""

from typing import Any

from pydantic import BaseModel, Field, ValidationInfo

from solver.schema.fields import refuse


class Limits(BaseModel):
    """Passed to pydantic as the validation context. Without one, size is not checked."""

    max_units: int = Field(20_000, ge=1, description="Units in one sequence.")
    max_stations: int = Field(500, ge=1, description="Stations in one line.")
    max_models: int = Field(5_000, ge=1, description="Models in one line.")
    max_pairs: int = Field(1_000_000, ge=1, description="Models × stations.")
    max_rules: int = Field(200, ge=0, description="Rules in one line.")
    max_time_limit: float = Field(3_600, gt=0, description="Longest `time_limit`, in seconds.")
    max_cpsat_size: int = Field(1_000_000, ge=1, description="Units × models × stations for `cpsat`.")
    max_simulation_draws: int = Field(2_000_000_000, ge=1, description="Simulation runs × units × stations.")
    max_batch_jobs: int = Field(1_000, ge=1, description="Jobs in one batch.")
    max_rows: int = Field(200_000, ge=1, description="Rows that hold something, in all files of one import.")
    max_body_bytes: int = Field(32 * 2**20, ge=1, description="Bytes in a request body or an unpacked workbook.")


def limits_of(info: ValidationInfo) -> Limits | None:
    return info.context if isinstance(info.context, Limits) else None


def refuse_too_many(items: Any, info: ValidationInfo) -> Any:
    """Check a list's length before its entries are looked at. Unless it is named here, it is a list of units."""
    if (limits := limits_of(info)) and isinstance(items, list | dict):
        by_field = {
            "stations": limits.max_stations,
            "models": limits.max_models,
            "orders": 2 * limits.max_units,  # Those in `previous` are listed too.
            "demand": limits.max_models,
            "rules": limits.max_rules,
            "jobs": limits.max_batch_jobs,
        }
        most = by_field.get(str(info.field_name), limits.max_units)
        if len(items) > most:
            refuse((), f"{info.field_name} has {len(items):,} entries; the limit is {most:,}.")
    return items
