"""Finding the answer forms in an exam's folder that somebody has filled in, which `make` must not replace."""

from pathlib import Path

from ltigrade.errors import InputError
from ltigrade.exams.roster.columns import role_of
from ltigrade.files.decoding import decode, read_file
from ltigrade.files.tables import read_tables


def filled_forms(folder: Path) -> list[Path]:
    """Paths relative to the folder."""
    forms = [folder / "answers.csv", folder / "answers.xlsx", *sorted(folder.glob("answers/*.txt"))]
    return [path.relative_to(folder) for path in forms if path.is_file() and not _is_blank(path)]


def _is_blank(path: Path) -> bool:
    """When in doubt, a form is not blank."""
    try:
        data = read_file(path)
        if path.suffix == ".txt":
            lines = [line.strip() for line in decode(data, path.name).text.splitlines()]
            return all(line.endswith(":") or line.startswith("id:") for line in lines if line)
        return all(
            table.headings[:2] == ["id", "name"]
            and not any(cell.strip() for row in table.rows for cell in row.cells[2:])
            for table in read_tables(data, path.name, role_of)
        )
    except InputError:
        return False
