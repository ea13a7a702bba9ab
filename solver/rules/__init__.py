"""What a planner can ask for, one kind of rule to a file."""

from typing import Annotated, get_args

from pydantic import Field

from solver.rules.base import BaseRule
from solver.rules.changeover import Changeover
from solver.rules.clearance import Clearance
from solver.rules.level import Level
from solver.rules.precedence import Precedence
from solver.rules.quota import Quota
from solver.rules.spacing import Spacing
from solver.rules.stability import Stability
from solver.rules.supply import Supply

_AnyRule = Spacing | Quota | Changeover | Precedence | Level | Stability | Clearance | Supply

Rule = Annotated[_AnyRule, Field(discriminator="type")]
KINDS: dict[str, type[BaseRule]] = {
    get_args(kind.model_fields["type"].annotation)[0]: kind for kind in get_args(_AnyRule)
}
