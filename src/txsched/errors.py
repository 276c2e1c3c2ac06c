"""The one error that means "the input is wrong, not the program"."""


class InputError(ValueError):
    """A setting, file or scheduler of the user's cannot be used; the message says why."""
