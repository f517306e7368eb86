"""A progress bar on standard error, shown only on a terminal and only once the work is long."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Timer
from typing import Any

DELAY = 1.0
"""Seconds of work before anything is shown."""


class Stages:
    """The work as one stage after another. Without a `display`, it does nothing."""

    def __init__(self, display: Any = None) -> None:
        self._display, self._task = display, None

    def begin(self, title: str, measured: bool = False) -> None:
        """Start a stage. One that is not `measured` shows only that it is running."""
        if self._display is not None:
            if self._task is not None:
                self._display.remove_task(self._task)
            self._task = self._display.add_task(title, total=1 if measured else None)

    def advance(self, share: float) -> None:
        """Count a share of a measured stage as done."""
        if self._display is not None:
            self._display.advance(self._task, share)


@contextmanager
def progress(data: str) -> Iterator[Stages]:
    """The stages of work on the input `data`. The bar leaves no trace when they end."""
    typed = data == "-" and sys.stdin is not None and sys.stdin.isatty()
    if typed or sys.stderr is None or not sys.stderr.isatty():
        yield Stages()
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    columns = "{task.description}", BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    console = Console(file=sys.stderr)
    display = Progress(*columns, console=console, transient=True, redirect_stdout=False)
    timer = Timer(DELAY, display.start)
    timer.start()
    try:
        yield Stages(display)
    finally:
        timer.cancel()
        timer.join()
        if display.live.is_started:
            display.stop()
