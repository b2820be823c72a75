"""Reading a class list."""

import re
from collections.abc import Collection
from pathlib import Path

from msgspec import Struct, structs

from ltigrade.errors import InputError
from ltigrade.exams.exam import Student
from ltigrade.exams.roster.columns import Columns, Identity
from ltigrade.exams.roster.roles import role_of
from ltigrade.files.decoding import read_file, words
from ltigrade.files.spreadsheet_damage import is_rounded_id
from ltigrade.files.tables import Row, SavedTable, read_tables

MAX_STUDENTS = 100_000
MAX_ID_LENGTH = 120

_STAFF = {"instructor", "teacher", "ta", "assistant", "reader", "grader", "observer", "designer", "manager"}


class Roster(Struct, frozen=True):
    students: tuple[Student, ...]
    notices: tuple[str, ...] = ()
    columns: str = ""  # which were taken for what


def read_roster(
    path: str | Path, encoding: str | None = None, id_column: str | None = None, issued: Collection[str] = ()
) -> Roster:
    """The students of a table, a platform's export included, in the file's order.

    `issued` are the ids that have sheets already. The column that holds them stays the column of ids.
    """

    def recognise(heading: str) -> object:
        return role_of(heading) or (id_column and words(heading) == words(id_column))

    tables = read_tables(read_file(Path(path)), str(path), recognise, encoding)
    usable = (each for each in tables if Columns(each).identify or (id_column and each.header.cells))
    table = next(usable, None) or _with_header(tables[0])
    notices = list(table.notices)
    notices += [
        f"{other.source} was not read: the roster is '{table.sheet}'."
        for other in tables
        if other.sheet != table.sheet
    ]
    columns = Columns(table)
    if id_column:
        columns.prefer(columns.headed(id_column), for_certain=True)
    elif issued:
        _keep_issued_ids(table, columns, {each.casefold() for each in issued})
    notices += columns.doubts()
    listed: dict[str, tuple[Student, Row]] = {}
    for row in table.records():
        if columns.is_furniture(row):
            continue
        identity = columns.identity(row)
        if reason := _not_a_student(row, identity, columns):
            notices.append(f"{table.place(row)}: left out {identity}, {reason}.")
            continue
        student = _student(table, row, identity, columns)
        if columns.ids and not identity.id:
            notices.append(f"{table.place(row)}: there is no id, so the email {student.id} stands for it.")
        first, first_row = listed.setdefault(student.id.casefold(), (student, row))
        if first_row is row:
            continue
        if first != student or not (identity.id or identity.email):
            raise InputError(
                f"{table.place(row)}: '{student.id}' is also on line {first_row.line}. "
                "Give each student an id of their own, in a column headed 'id'."
            )
        notices.append(f"{table.place(row)}: {identity} is also on line {first_row.line}, and counts once.")
    if not listed:
        raise InputError(f"{table.source} lists no students. Put one on each line under the header.")
    if len(listed) > MAX_STUDENTS:
        raise InputError(f"{table.source} is over the limit of {MAX_STUDENTS:,} students. Split the class.")
    return Roster(tuple(student for student, _ in listed.values()), tuple(notices), columns.described())


def _keep_issued_ids(table: SavedTable, columns: Columns, issued: set[str]) -> None:
    identities = [columns.identity(row) for row in table.rows]
    usual = sum((who.id or who.email or who.name).casefold() in issued for who in identities)
    fits = {
        at: sum(columns.id_in(row, at).casefold() in issued for row in table.rows)
        for at in (*columns.identifying(), *columns.unknown())
        if not columns.is_counter(at)
    }
    by_name = sum(who.name.casefold() in issued for who in identities)
    if (best := max(fits, key=fits.__getitem__, default=None)) is not None and fits[best] > max(
        usual, by_name
    ):
        columns.prefer(best, for_certain=True)
    elif by_name > usual:
        columns.ids = []


def _with_header(table: SavedTable) -> SavedTable:
    """Supply a header where the first row is plainly a student, with a number or an email."""
    first = table.rows[0] if table.rows and not table.header.cells else Row(0, [])
    roles = [
        "email" if "@" in cell else "id" if re.fullmatch(r"\S*\d\S*", cell.strip()) else "name"
        for cell in first.cells
    ]
    if not {"id", "email"} & set(roles) or len(set(roles)) < len(roles):
        found = ", ".join(cell[:30] for cell in (table.header.cells or first.cells)[:8])
        raise InputError(
            f"{table.source} has no column of ids, names or emails (it starts: {found}). "
            "Put a header such as 'id,name,email' above the students, or name the ids' with --id-column."
        )
    notice = f"{table.source} has no header, so its columns were taken as: {', '.join(roles)}."
    return structs.replace(table, header=Row(0, roles), notices=(" ".join((*table.notices, notice)),))


def _not_a_student(row: Row, identity: Identity, columns: Columns) -> str | None:
    role = columns.text(row, "role")
    if _STAFF.intersection(words(role)) and "student" not in words(role):
        return f"whose role is {role}"
    if columns.is_test_student(identity):
        return "who is Canvas's test student"
    if words(row[0]) in (("total",), ("totals",)):
        return "which looks like a total"
    filled = [cell.strip() for cell in row.cells if cell.strip()]
    if len(filled) == 1 and re.match(
        r"# |(total|count|exported|generated|printed)\b.*\d|\d+ students$", filled[0], re.I
    ):
        return "which looks like a note"
    return None


def _student(table: SavedTable, row: Row, identity: Identity, columns: Columns) -> Student:
    place = table.place(row)
    student_id = identity.id or identity.email or ("" if columns.ids else identity.name)
    if table.dialect and table.overflows(row):
        raise InputError(
            f"{place} has more cells than the header. Put quotation marks around a name that holds "
            f"'{table.dialect.delimiter}', or give every column a heading."
        )
    if not student_id:
        raise InputError(f"{place}: the student ({identity}) has no id. Fill it in, or remove the line.")
    if is_rounded_id(student_id):
        raise InputError(
            f"{place}: a spreadsheet has rounded the id to {student_id}. Export the roster again, and "
            "format the id column as text before saving it."
        )
    if len(student_id) > MAX_ID_LENGTH:
        raise InputError(
            f"{place}: the id is longer than {MAX_ID_LENGTH} characters. Is it the right column?"
        )
    is_number = identity.name == student_id and re.fullmatch(r"\S*\d\S*", student_id)  # under "Student"
    return Student(student_id, "" if is_number else identity.name, identity.email)
