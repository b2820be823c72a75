"""Roles beyond student and instructor, what each link was made from, and when a score was earned.

Columns are added in place. To rebuild a table in SQLite would delete the rows that refer to it.
"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("assignments", sa.Column("source", sa.Text()))
    op.add_column("scores", sa.Column("earned_at", sa.Double()))
    op.add_column("scores", sa.Column("submitted_at", sa.Double()))
    for table in ("sheets", "visits"):
        op.add_column(table, sa.Column("role", sa.Text(), nullable=False, server_default="student"))
    op.create_table(
        "instructors",
        sa.Column("platform_id", sa.Integer(), nullable=False),
        sa.Column("course", sa.Text(), nullable=False),
        sa.Column("user_id", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["platform_id"], ["platforms.id"], name="fk_instructors_platform_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("platform_id", "course", "user_id", name="pk_instructors"),
    )
    op.execute("UPDATE visits SET role = 'instructor' WHERE sheet_id IS NULL")
    op.execute(
        """INSERT INTO instructors (platform_id, course, user_id)
        SELECT DISTINCT platform_id, course, author FROM assignments WHERE author IS NOT NULL"""
    )
    op.execute(
        """UPDATE sheets SET role = 'instructor' WHERE EXISTS (
            SELECT 1 FROM assignments JOIN instructors USING (platform_id, course)
            WHERE assignments.id = sheets.assignment_id AND instructors.user_id = sheets.user_id)"""
    )
    latest = "SELECT max(attempts.submitted_at) FROM attempts WHERE attempts.sheet_id = scores.sheet_id"
    op.execute(f"UPDATE scores SET earned_at = ({latest})")
    # Or sending an old grade again would count as a new submission.
    op.execute(f"UPDATE scores SET submitted_at = ({latest} AND attempts.submitted_at <= scores.sent_at)")
