"""The working that goes with a draft or an attempt, and an attempt's feedback as it is typeset."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    for table in ("drafts", "attempts"):
        op.add_column(table, sa.Column("working", sa.Text(), nullable=False, server_default=""))
    op.add_column("attempts", sa.Column("typeset", sa.Text(), nullable=False, server_default="{}"))
