"""The two ways in which climcal fails, each with its exit status."""

import difflib
import signal
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class ClimcalError(Exception):
    """A failure whose message is written for the user; the command line prints no traceback."""

    exit_status = 1


class InputError(ClimcalError, ValueError):
    """A file, setting or parameter cannot be used. The message names the place and the cause."""

    exit_status = 2


class InfiniteWelfareError(InputError):
    """The future is discounted so little that welfare is infinite, and no plan is optimal."""


class UnmetPolicyError(InputError):
    """No plan can meet a policy, such as a cap on warming. Its price is above every finite one."""

    def __init__(self, message: str, first_year: int = 0) -> None:
        super().__init__(message)
        self.first_year = first_year
        """The year in which the policy starts, if its price is zero until then."""


class WithheldError(InputError):
    """Something needs a table that is absent on purpose, such as one of private data."""


class ConvergenceError(ClimcalError, RuntimeError):
    """A fit or a solve did not reach its optimum."""

    exit_status = 3


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put `place` before an error from code that does not know it, such as a file's name."""
    try:
        yield
    except ClimcalError as error:
        raise type(error)(f"{place}: {error}") from None


def end_on_interrupt() -> None:
    """Let Ctrl-C end this process at once.

    Python's own handler prints a traceback, and a solver that catches it reports a failed solve.
    """
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def suggest(name: str, known: Iterable[str]) -> str:
    """Return a sentence that points a misspelt `name` at the nearest known one, or lists them."""
    names = [str(each) for each in known]
    nearest = difflib.get_close_matches(name, names, n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    shown = ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")
    return f"The choices are: {shown}." if names else "There is nothing to choose from."


def choices(name: str, known: Iterable[str]) -> str:
    """List the names that there are, after the nearest one if that looks like a misspelling."""
    names = list(dict.fromkeys(known))
    hint = suggest(name, names)
    listed = f"The choices are: {', '.join(names)}." if names else hint
    return f"{hint} {listed}" if hint.startswith("Did you mean") else listed
