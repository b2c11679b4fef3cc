"""Two kinds of check for notebooks: on the book's sentences, and on a student's code.

An identity that holds for every input needs neither. It is a plain ``assert``.
"""

import inspect
import linecache
import os
import traceback
from collections.abc import Callable
from functools import wraps

__all__ = ["checker", "claim", "expect"]


def claim(holds: object, sentence: str) -> None:
    """Check a sentence of the text that is about the chapter's own example.

    If it fails while the book is built, or under nbval, that is an error. A reader
    who has changed the example is told which sentence no longer holds, and goes on.
    Set ``MODALCLUST_CLAIMS`` to ``strict`` or ``print`` to choose for yourself.

    Parameters
    ----------
    holds
        True if the sentence holds. Pass a function of no arguments if another
        example could make the test itself fail, as by lacking a third hill.
    sentence
        Words quoted from the text.

    Examples
    --------
    >>> claim(2 + 2 == 4, "two and two make four")
    """
    cause = None
    try:
        if holds() if callable(holds) else holds:
            return
    except Exception as error:
        cause = error
    if _claims_are_strict():
        raise AssertionError(f"The text says, wrongly: “{sentence}”") from cause
    print(f"With your changes, this no longer holds: “{sentence}”")


def _claims_are_strict() -> bool:
    choice = os.environ.get("MODALCLUST_CLAIMS", "")
    if choice not in ("", "strict", "print"):
        raise ValueError(f"MODALCLUST_CLAIMS must be strict or print, not {choice!r}")
    building = os.environ.get("MODALCLUST_STATIC") == "1"
    # The kernel that nbval starts inherits the name of pytest's current test.
    under_nbval = ".ipynb::" in os.environ.get("PYTEST_CURRENT_TEST", "")
    return choice == "strict" if choice else building or under_nbval


class _NotYet(Exception):
    """A student's answer has failed one expectation."""


def expect(holds: object, otherwise: str) -> None:
    """Inside a `checker`, stop with this advice unless `holds` is true."""
    if not holds:
        raise _NotYet(otherwise)


def checker(test: Callable[..., None]) -> Callable[..., None]:
    """Turn a function that calls `expect` into a check that prints its verdict.

    It never raises, so an unfinished exercise does not stop *Run All*. If the answer
    raises, the verdict gives the line of the student's code that did it.

    Examples
    --------
    >>> @checker
    ... def check_double(double):
    ...     expect(double(-1) == -2, "Try a negative number.")
    >>> check_double(abs)
    Not yet. Try a negative number.
    >>> check_double(lambda x: 2 * x)
    Passed.
    """

    @wraps(test)
    def check(*answers: object) -> None:
        try:
            test(*answers)
        except _NotYet as advice:
            print(f"Not yet. {advice}")
        except NotImplementedError:
            print("Not yet. Replace `raise NotImplementedError` with your own code.")
        except Exception as error:
            raised = f"{type(error).__name__}: {error}"
            place = _students_line(error, test, answers)
            print(f"Not yet. Trying your answer raised {raised} ({place})")
        else:
            print("Passed.")

    return check


def _students_line(
    error: Exception, test: Callable[..., None], answers: tuple[object, ...]
) -> str:
    """Name the last line of the student's own code that ran, and not a library's."""
    functions = [inspect.unwrap(answer) for answer in answers if callable(answer)]
    codes = [getattr(function, "__code__", None) for function in functions]
    place, notebook = "look at what your function takes and what it returns", None
    for frame, number in traceback.walk_tb(error.__traceback__):
        code = frame.f_code
        if notebook is None and code in codes:
            notebook = frame.f_globals
        in_the_check = code.co_qualname.startswith(f"{test.__qualname__}.")
        if frame.f_globals is notebook and not in_the_check:
            line = linecache.getline(code.co_filename, number).strip()
            place = f"line {number}, in {code.co_name}" + (f": {line}" if line else "")
    return place
