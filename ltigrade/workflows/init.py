"""Writing the files from which an instructor starts."""

from pathlib import Path

from ltigrade.errors import InputError
from ltigrade.files.atomic import write_atomically
from ltigrade.resources import PROBLEM_BANKS

STARTER = PROBLEM_BANKS / "starter"


def write_starter(folder: Path) -> tuple[Path, Path]:
    """Write a commented bank and a sample roster, and return their paths. No file is replaced."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder to write to.")
    bank, roster = folder / "bank.toml", folder / "roster.csv"
    for path in (bank, roster):
        if path.exists() and path.read_bytes() != (STARTER / path.name).read_bytes():
            raise InputError(f"{path} exists, and is left as it is. Name another folder: ltigrade init DIR.")
    for path in (bank, roster):
        write_atomically(path, (STARTER / path.name).read_bytes())
    return bank, roster
