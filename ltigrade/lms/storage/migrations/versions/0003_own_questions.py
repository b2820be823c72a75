"""The figures of an uploaded bank, and the points that each line of a rubric got."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("assignments", sa.Column("figures", sa.Text(), nullable=False, server_default="{}"))
    op.add_column("overrides", sa.Column("rubric", sa.Text(), nullable=False, server_default="[]"))
