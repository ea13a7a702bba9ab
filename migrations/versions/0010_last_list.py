"""How a line's last order list was read."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column("lines", sa.Column("last_list", sa.Text))
