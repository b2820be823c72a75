"""Writing the files from which an instructor starts."""

from pathlib import Path

from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import bundled_names
from ltigrade.files.atomic import write_atomically
from ltigrade.resources import PROBLEM_BANKS
from ltigrade.suggestions import did_you_mean

STARTER = PROBLEM_BANKS / "starter"


def write_starter(folder: Path, bundled: str | None = None) -> tuple[Path, Path]:
    """Write the starter or a bundled bank and a sample roster, and return their paths. None is replaced."""
    if bundled is not None and bundled not in (names := bundled_names()):
        raise InputError(f"There is no bundled bank '{bundled}'. {did_you_mean(bundled, names)}")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder to write to.")
    source = PROBLEM_BANKS / f"{bundled}.toml" if bundled else STARTER / "bank.toml"
    bank, roster = folder / source.name, folder / "roster.csv"
    contents = {bank: source.read_bytes()}
    if not (bundled and roster.exists()):  # a further bank joins the class that is there
        contents[roster] = (STARTER / roster.name).read_bytes()
    for path, content in contents.items():
        if path.exists() and path.read_bytes() != content:
            raise InputError(f"{path} exists, and is left as it is. Name another folder: ltigrade init DIR.")
    for path, content in contents.items():
        write_atomically(path, content)
    return bank, roster
