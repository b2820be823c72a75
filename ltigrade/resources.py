"""Where the shipped templates and banks are, in a wheel or in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).parent
_ROOT = PACKAGE / "_data" if (PACKAGE / "_data").is_dir() else PACKAGE.parent

TEMPLATES = _ROOT / "templates"
PROBLEM_BANKS = _ROOT / "problem_banks"
