"""What can go wrong between files."""

from lambdaq.diagnostics import Diagnostic, Problem, Wording, counted


class BadImport(Problem):
    code = "import"
    message: str
    advice: str = ""

    def wording(self) -> Wording:
        return Wording(self.message, advice=self.advice)


class BrokenImport(Problem):
    code = "import"
    file: str
    errors: tuple[Diagnostic, ...]

    def wording(self) -> Wording:
        return Wording(
            f"`{self.file}` has {counted(len(self.errors), 'error')}",
            related=[(error.location, error.message) for error in self.errors[:3]],
        )
