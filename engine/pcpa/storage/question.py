"""A question that a moment of a lesson asks before it plays, as a workspace stores it."""

from dataclasses import dataclass

from pcpa.arrays import check_int

CHOICE = "choice"
"""The one kind of question whose answer is stored. All others take theirs from the trace."""
MAX_OPTIONS, MAX_OPTION, MAX_TEXT = 6, 120, 500  # What a slide has room for.


@dataclass(frozen=True)
class Question:
    kind: str
    """What is asked, such as `coset` or `vote`, of the moment's bit, subspace and iteration."""
    prompt: str = ""
    """The author's wording. If it is empty, the kind supplies one."""
    options: tuple[str, ...] = ()
    """For a `choice`, as are those that follow."""
    answer: int = 0
    """The index of the right option."""
    working: str = ""
    pictured: bool = False
    """Whether a `choice` stands under the picture of the step before the moment's first."""

    def __post_init__(self) -> None:
        check_length(self.prompt, "a question", MAX_TEXT)
        check_length(self.working, "a question's explanation", MAX_TEXT)
        for option in self.options:
            check_length(option, "an option", MAX_OPTION)
        if self.kind == CHOICE:
            check_int(len(self.options), "the number of a question's options", 2, MAX_OPTIONS)
            check_int(self.answer, "the index of the right option", 0, len(self.options) - 1)


def check_length(text: str, name: str, most: int) -> None:
    if len(text) > most:
        raise ValueError(f"{name} may have {most:,} characters, and this has {len(text):,}")
