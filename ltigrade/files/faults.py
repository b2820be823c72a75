"""A fault of one file, which the instructor knows by its whole path, and a student by its name."""

from ltigrade.errors import InputError


class FileFault(InputError):
    """The template is ours, and its hole `file` names the file."""

    def __init__(self, template: str, file: object = "", **holes: object) -> None:
        super().__init__(template)
        self._template, self._file, self._holes = template, file, holes

    def naming(self, file: object) -> str:
        return self._template.format(file=file, **self._holes)

    def __str__(self) -> str:
        return self.naming(self._file)
