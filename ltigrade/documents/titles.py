"""The codes of methods and mistakes, as words."""

_METHOD_TITLES = {
    "cayley_hamilton": "Cayley–Hamilton",
    "gauss_jordan": "Gauss–Jordan",
    "laplace": "Laplace transform",
    "lu": "LU",
    "z_transform": "z-transform",
}
_PROPER_NAMES = {name.lower(): name for name in ("A", "Euler", "Jordan", "Laplace", "LU", "ZOH")}


def method_title(method: str) -> str:
    return _METHOD_TITLES.get(method, method.replace("_", " ").capitalize())


def mistake_title(code: str) -> str:
    return " ".join(_PROPER_NAMES.get(word, word) for word in code.split("_"))
