"""What a caller can say about a file besides its bytes."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from app.formats.reading.cells.numbers import Decimal
from solver.schema.fields import Text
from solver.schema.line import Horizon


class ReadOptions(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    launch_interval: float | None = Field(None, description="Sets or overrides the file's launch interval.")
    conveyor_speed: float | None = Field(None, description="Sets or overrides the conveyor speed.")
    utility_cost: float | None = Field(None, description="Sets or overrides the utility cost.")
    idle_cost: float | None = Field(None, description="Sets or overrides the idle cost.")
    confidence: float | None = Field(None, description="Sets or overrides the confidence.")
    variance_ratio: float | None = Field(None, description="Sets or overrides the variance ratio.")
    horizon: Horizon | None = Field(None, description="Sets or overrides the horizon.")
    reduce_demand: bool | None = Field(None, description="Sets or overrides whether demands are reduced.")
    decimal: Decimal | None = Field(None, description="The file's decimal mark, to settle numbers such as 1,250.")
    encoding: Text | None = Field(None, description="A text file's encoding, such as cp1256. Default: detected.")
    sheet: Text | None = Field(None, description="A workbook's sheet. Default: the first with a header row.")

    @property
    def overrides(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True, exclude={"decimal", "encoding", "sheet"})
