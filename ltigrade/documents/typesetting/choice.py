"""Which engine makes the PDF: TeX where it is installed and works, and otherwise Typst."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from ltigrade.documents.typesetting.embedded import Typst
from ltigrade.documents.typesetting.engine import Engine, EngineFailed, beyond_ascii, code_point
from ltigrade.documents.typesetting.tex import Tex, find_tex
from ltigrade.errors import InputError
from ltigrade.phrases import abridged

Made = TypeVar("Made")


def with_engine(
    name: str, text: str, make: Callable[[Engine], Made], templates: Path | None = None
) -> tuple[Made, list[str]]:
    """Run `make` with the engine that suits `text`, the users' own words. Also gives the warnings."""
    characters = beyond_ascii(text)
    tex, typst = Tex(templates), Typst(templates)
    warnings = []
    if name == "latex" and not find_tex():
        raise InputError(
            "pdflatex is not installed. Install TeX, or use the engine 'typst', which needs none."
        )
    if name == "auto" and find_tex():
        beyond_tex = tex.lacks(characters)
        if gained := beyond_tex - typst.lacks(beyond_tex):
            warnings.append(f"TeX cannot print {_named(gained)}, so Typst made the PDFs.")
        else:
            try:
                return make(tex), _notices(tex, typst, characters)
            except EngineFailed as failure:
                warnings.append(f"{str(failure).rstrip('.')}. Typst made the PDFs instead.")
    engine, other = (tex, typst) if name == "latex" else (typst, tex)
    return make(engine), warnings + _notices(engine, other, characters)


def unprintable(engine: Engine, characters: set[str]) -> set[str]:
    """Those for which the engine has no glyph, among these and in the user's own templates."""
    in_templates = beyond_ascii("".join(path.read_text(encoding="utf-8") for path in engine.own_templates))
    return engine.lacks(characters | in_templates)


def _named(characters: set[str]) -> str:
    named = [f"{character} ({code_point(character)})" for character in sorted(characters)]
    return abridged(named, 8)


def _notices(engine: Engine, other: Engine, characters: set[str]) -> list[str]:
    notices = []
    if missing := unprintable(engine, characters):
        cure = "Install a font that has them" + " and use the engine 'typst'" * (engine.name == "latex")
        notices.append(f"No font has a glyph for {_named(missing)}, so each is printed as its code. {cure}.")
    if other.own_templates and not engine.own_templates:
        notices.append(
            f"Your templates are for {other.name}, so they do not apply to PDFs made by {engine.name}."
        )
    return notices
