"""The tables. They are a stored format: every change needs a revision in `migrations/versions`."""

from typing import Any, ClassVar, Literal, TypeAlias

import msgspec
from sqlalchemy import Dialect, Double, ForeignKey, MetaData, Text, TypeDecorator, UniqueConstraint
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship

from ltigrade.documents.pages.working import TypesetResult
from ltigrade.exams.exam import Variant
from ltigrade.grading.result import FieldResult, Method, Obstacle, Result, Verdict
from ltigrade.lms.storage.policy import Correction, Policy

Answers: TypeAlias = dict[str, str]  # field name -> text as typed
ScoreState: TypeAlias = Literal["pending", "sent", "refused"]
Role: TypeAlias = Literal["student", "test_student", "instructor", "former_instructor", "designer"]


class _Text(TypeDecorator[str]):
    """Text without NUL, which PostgreSQL refuses."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value and value.replace("\0", "\ufffd")


class _Json(TypeDecorator[Any]):
    """A typed value, kept as JSON text. Assign a new value to change it."""

    impl = Text
    cache_ok = True

    def __init__(self, shape: object) -> None:
        super().__init__()
        self.shape = shape

    def process_bind_param(self, value: Any, dialect: Dialect) -> str | None:
        return None if value is None else msgspec.json.encode(value).decode()

    def process_result_value(self, value: str | None, dialect: Dialect) -> Any:
        return None if value is None else msgspec.json.decode(value, type=self.shape)


class _StoredResult(msgspec.Struct):
    """All of a result but its formula trees, which are no stored format. `Attempt.typeset` shows them."""

    verdict: Verdict
    score: float | None
    method: Method | None = None
    read_as: str | dict[str, str] | None = None
    mistakes: list[str] = msgspec.field(default_factory=list)
    feedback: str = ""
    fields: dict[str, FieldResult] = msgspec.field(default_factory=dict)
    obstacles: tuple[Obstacle, ...] = ()
    rounded: bool = False


class _ResultJson(_Json):
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: Dialect) -> str | None:
        stored = value and _StoredResult(*(getattr(value, name) for name in _StoredResult.__struct_fields__))
        return super().process_bind_param(stored, dialect)

    def process_result_value(self, value: str | None, dialect: Dialect) -> Any:
        stored = super().process_result_value(value, dialect)
        return stored and Result(**msgspec.structs.asdict(stored))


class Record(DeclarativeBase):
    # Named constraints let later migrations alter them in SQLite.
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_name)s",
        }
    )
    type_annotation_map: ClassVar = {str: _Text, float: Double, ScoreState: _Text, Role: _Text}


def _owner(column: str) -> ForeignKey:
    return ForeignKey(column, ondelete="CASCADE")


class SigningKey(Record):
    __tablename__ = "signing_keys"

    id: Mapped[int] = mapped_column(primary_key=True)
    private_pem: Mapped[str]
    public_pem: Mapped[str]


class Platform(Record):
    """One registration with an LMS. Hosted Canvas schools share an issuer, so the client id counts too."""

    __tablename__ = "platforms"
    __table_args__ = (UniqueConstraint("issuer", "client_id"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    issuer: Mapped[str]
    client_id: Mapped[str]
    login_url: Mapped[str]
    token_url: Mapped[str]
    keys_url: Mapped[str]
    audience: Mapped[str | None]
    # None: the registration named no deployment, so the first verified launch will.
    deployments: Mapped[list[str] | None] = mapped_column(_Json(list[str]))
    key_set: Mapped[dict[str, Any] | None] = mapped_column(_Json(dict[str, Any]))
    keys_fetched_at: Mapped[float] = mapped_column(default=0)
    # The lease on sending scores. It also runs on while a struggling platform is left to recover.
    sender: Mapped[str | None]
    busy_until: Mapped[float] = mapped_column(default=0)
    failures: Mapped[int] = mapped_column(default=0)  # in a row


class Invitation(Record):
    """A one-time link for dynamic registration."""

    __tablename__ = "invitations"

    digest: Mapped[str] = mapped_column(primary_key=True)
    issuer: Mapped[str]
    expires_at: Mapped[float]


class Login(Record):
    """A launch that has begun. `digest` is of the proof that the browser which began it holds."""

    __tablename__ = "logins"

    state: Mapped[str] = mapped_column(primary_key=True)
    nonce: Mapped[str]
    digest: Mapped[str]
    platform_id: Mapped[int] = mapped_column(_owner("platforms.id"))
    expires_at: Mapped[float]

    platform: Mapped[Platform] = relationship(lazy="joined")


class Instructor(Record):
    """Someone who has opened the tool as an instructor of a course."""

    __tablename__ = "instructors"

    platform_id: Mapped[int] = mapped_column(_owner("platforms.id"), primary_key=True)
    course: Mapped[str] = mapped_column(primary_key=True)
    user_id: Mapped[str] = mapped_column(primary_key=True)


class Assignment(Record):
    """One without a link is what an instructor picked, which links copy, or else it was set aside."""

    __tablename__ = "assignments"
    __table_args__ = (UniqueConstraint("platform_id", "deployment", "course", "link"),)

    id: Mapped[str] = mapped_column(primary_key=True)
    platform_id: Mapped[int] = mapped_column(_owner("platforms.id"))
    deployment: Mapped[str]
    course: Mapped[str]
    link: Mapped[str | None]  # the platform's resource link
    source: Mapped[str | None]  # the assignment that its link names
    line_item: Mapped[str | None]  # the URL of the gradebook column
    author: Mapped[str | None]
    title: Mapped[str]
    bank: Mapped[str]  # as TOML
    # Deferred, since every request loads its assignment and few show a picture.
    figures: Mapped[dict[str, bytes]] = mapped_column(_Json(dict[str, bytes]), default=dict, deferred=True)
    seed: Mapped[str]
    policy: Mapped[Policy] = mapped_column(_Json(Policy))
    corrections: Mapped[dict[str, Correction]] = mapped_column(_Json(dict[str, Correction]), default=dict)
    regradings: Mapped[int] = mapped_column(default=0)


class Sheet(Record):
    """One student's variant of an assignment. Whoever changes their work locks this row first."""

    __tablename__ = "sheets"
    # An erased student's number is not given out again: an open page may still hold it.
    __table_args__ = (UniqueConstraint("assignment_id", "user_id"), {"sqlite_autoincrement": True})

    id: Mapped[int] = mapped_column(primary_key=True)
    assignment_id: Mapped[str] = mapped_column(_owner("assignments.id"))
    user_id: Mapped[str]
    name: Mapped[str]
    role: Mapped[Role] = mapped_column(default="student")  # of its owner, in the course
    variant: Mapped[Variant] = mapped_column(_Json(Variant))
    extended_to: Mapped[float | None]
    extra_attempts: Mapped[int] = mapped_column(default=0)
    saw_solutions: Mapped[bool] = mapped_column(default=False)
    regradings: Mapped[int] = mapped_column(default=0)  # behind the assignment's while a regrading runs

    assignment: Mapped[Assignment] = relationship(lazy="selectin")
    attempts: Mapped[list["Attempt"]] = relationship(lazy="selectin", order_by="Attempt.id")
    overrides: Mapped[list["Override"]] = relationship(lazy="selectin", cascade="all, delete-orphan")
    score: Mapped["Score | None"] = relationship(lazy="selectin", back_populates="sheet")

    @property
    def is_trial(self) -> bool:
        """Staff trying the assignment out. An instructor whose grade the LMS takes is a student as well."""
        accepted = self.score is not None and self.score.sent_at is not None
        return self.role == "test_student" or (self.role == "instructor" and not accepted)


class Reservation(Record):
    """One problem of a sheet, by the digest of its type and givens."""

    __tablename__ = "reservations"

    sheet_id: Mapped[int] = mapped_column(_owner("sheets.id"), primary_key=True)
    digest: Mapped[str] = mapped_column(primary_key=True, index=True)


class Draft(Record):
    __tablename__ = "drafts"

    sheet_id: Mapped[int] = mapped_column(_owner("sheets.id"), primary_key=True)
    label: Mapped[str] = mapped_column(primary_key=True)  # problem.part
    answers: Mapped[Answers] = mapped_column(_Json(Answers))
    working: Mapped[str] = mapped_column(default="")


class Attempt(Record):
    __tablename__ = "attempts"

    id: Mapped[int] = mapped_column(primary_key=True)
    sheet_id: Mapped[int] = mapped_column(_owner("sheets.id"), index=True)
    label: Mapped[str]
    answers: Mapped[Answers] = mapped_column(_Json(Answers))
    result: Mapped[Result] = mapped_column(_ResultJson(_StoredResult))
    working: Mapped[str] = mapped_column(default="")
    typeset: Mapped[TypesetResult] = mapped_column(_Json(TypesetResult), default=TypesetResult())
    submitted_at: Mapped[float]
    settled: Mapped[float | None]  # the share that an instructor gave an answer which could not be marked

    @property
    def share(self) -> float | None:
        return self.result.score if self.settled is None else self.settled


class Override(Record):
    """An instructor's mark for one part, as a share, so that it follows a change of the part's points."""

    __tablename__ = "overrides"

    sheet_id: Mapped[int] = mapped_column(_owner("sheets.id"), primary_key=True)
    label: Mapped[str] = mapped_column(primary_key=True)
    share: Mapped[float]
    comment: Mapped[str]
    rubric: Mapped[list[float]] = mapped_column(_Json(list[float]), default=list)  # each line's points


class Score(Record):
    """The newest total of a sheet, and how far it has come on its way to the gradebook."""

    __tablename__ = "scores"

    sheet_id: Mapped[int] = mapped_column(_owner("sheets.id"), primary_key=True)
    points: Mapped[float]
    maximum: Mapped[float]
    earned_at: Mapped[float | None]  # when the last answer that adds to the points was submitted
    state: Mapped[ScoreState] = mapped_column(index=True)
    send_at: Mapped[float | None]  # None: held back
    failures: Mapped[int] = mapped_column(default=0)
    error: Mapped[str] = mapped_column(default="")
    stamped_at: Mapped[float] = mapped_column(default=0)  # the timestamp of the last post
    sent_at: Mapped[float | None]
    submitted_at: Mapped[float | None]  # the latest time of submission that the platform has been told

    sheet: Mapped[Sheet] = relationship(back_populates="score")


class Placement(msgspec.Struct, frozen=True, omit_defaults=True):
    """Where in a platform a launch came from. It has a `link`, or else a `return_url` for deep linking."""

    deployment: str
    course: str
    link: str | None = None
    line_item: str | None = None
    source: str | None = None  # the assignment that the link was made for
    return_url: str | None = None
    return_data: Any = None


class Visit(Record):
    """A verified launch. The browser holds the token; only its digest is kept."""

    __tablename__ = "visits"

    digest: Mapped[str] = mapped_column(primary_key=True)
    platform_id: Mapped[int] = mapped_column(_owner("platforms.id"))
    user_id: Mapped[str]
    role: Mapped[Role]
    placement: Mapped[Placement] = mapped_column(_Json(Placement))
    assignment_id: Mapped[str | None] = mapped_column(_owner("assignments.id"))
    sheet_id: Mapped[int | None] = mapped_column(_owner("sheets.id"))  # None for staff
    expires_at: Mapped[float]
