"""An order's quantity from before it was cut or removed."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.add_column("orders", sa.Column("uncut", sa.Integer, nullable=False, server_default="0"))
