import shutil

import pytest

from ltigrade import make
from tests.scans.paper import BANK, repeatable_codes


@pytest.fixture(scope="session")
def _made(tmp_path_factory):
    home = tmp_path_factory.mktemp("paper")
    (home / "quiz.toml").write_text(BANK)
    (home / "class.csv").write_text("id,name\n1001,Ada Lovelace\n1002,Bo Li\n1003,Cy Young\n")
    with repeatable_codes():
        for name, variants in (("named", None), ("lettered", 2)):
            options = {"roster": home / "class.csv", "variants": variants, "seed": 1, "engine": "typst"}
            make(home / "quiz.toml", out=home / name, scannable=True, **options)
    return home


@pytest.fixture
def home(_made, tmp_path):
    """A bank, a roster, and the scannable exams `named` and `lettered` that were made of them."""
    return shutil.copytree(_made, tmp_path / "home")
