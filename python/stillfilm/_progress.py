"""Where a long call shows its progress. The bar itself is the program's."""

import contextlib
import sys
import threading

_shown = True


def set_progress(shown: bool) -> None:
    """Whether a call that lasts over a second shows its progress on sys.stderr, as it does by default."""
    global _shown
    _shown = shown


def wanted() -> bool:
    """Bars from several threads would draw over one another."""
    return _shown and threading.current_thread() is threading.main_thread()


def redraws() -> bool:
    """A terminal and a notebook can draw over a line. A log gets a line for each tenth."""
    with contextlib.suppress(AttributeError, ValueError):
        return type(sys.stderr).__module__.startswith("ipykernel") or sys.stderr.isatty()
    return False


def write(text: str) -> None:
    """A lost stream must not stop the work."""
    with contextlib.suppress(AttributeError, OSError, ValueError):
        sys.stderr.write(text)
        sys.stderr.flush()
