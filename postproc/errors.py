"""Errors that are meant for the user and need no traceback."""


class InputError(ValueError):
    """Bad input. The message names the file, the place and the fix."""


class NotMeasurable(ValueError):
    """A quantity cannot be had from this flow. The message says why."""
