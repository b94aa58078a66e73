"""Errors and warnings. The commands print each as one line on stderr."""

import warnings


class InputError(ValueError):
    """Bad input. The message names the place, the cause and the cure."""


class LimitError(InputError):
    """A request past a stated size limit."""


class SeistoolsWarning(UserWarning):
    """The result may not be what the user wants. Shown even with `--quiet`."""


class SeistoolsNote(SeistoolsWarning):
    """Something was assumed or left out. Hidden by `--quiet`."""


def warn(message: str) -> None:
    warnings.warn(message, SeistoolsWarning, stacklevel=3)


def note(message: str) -> None:
    warnings.warn(message, SeistoolsNote, stacklevel=3)
