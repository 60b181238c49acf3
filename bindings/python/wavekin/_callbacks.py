"""Python functions as C callbacks."""

from __future__ import annotations

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._library import HOOK, REDUCE, WK_REDUCE_MAX, WK_REDUCE_SUM, check, library

Result = TypeVar("Result")

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGALRM, signal.SIGHUP, signal.SIGUSR1, signal.SIGUSR2)


class Shield:
    """Keeps a callback's exception from the library, and raises it once the library has returned.

    ctypes would print it and go on with a made-up result. That goes for what a signal's handler raises too, as
    on Ctrl-C, since Python runs the handler on entering a callback, before any `try`.
    """

    def __init__(self) -> None:
        self.kept: BaseException | None = None
        self._in_user_code = False

    def run(self, body: Callable[[], Result], on_failure: Result) -> Result:
        """Runs a callback that a signal may interrupt, unless an exception is already kept."""
        if self.kept is None:
            try:
                self._in_user_code = True
                result = body()
                self._in_user_code = False
                return result
            except BaseException as exception:
                self._in_user_code = False
                self.kept = exception
        return on_failure

    @contextlib.contextmanager
    def up(self) -> Iterator[None]:
        """For the length of a call that may run callbacks."""
        main = threading.current_thread() is threading.main_thread()
        handlers: dict[int, Any] = {number: signal.getsignal(number) for number in _SIGNALS if main}
        handlers = {number: handler for number, handler in handlers.items() if callable(handler)}

        def defer(number: int, frame: FrameType | None) -> None:
            try:
                handlers[number](number, frame)
            except BaseException as exception:
                if self._in_user_code:
                    raise
                self.kept = exception

        try:
            for number in handlers:
                signal.signal(number, defer)
            yield
        finally:
            for number, handler in handlers.items():
                if signal.getsignal(number) is defer:
                    signal.signal(number, handler)
            kept, self.kept = self.kept, None
            if kept is not None:
                raise kept from kept.__cause__


class Ranks(NamedTuple):
    """One of `size` processes that share a solver, counted from 0.

    `allreduce(values, operation)` must replace the values by their "sum" or their "max" over all of them.
    """

    rank: int
    size: int
    allreduce: Callable[[NDArray[np.float64], str], object]


def reduction(ranks: Ranks, shield: Shield) -> Any:
    """It runs even after Ctrl-C, or the other ranks would wait for ever."""
    def call(values: Any, count: int, operation: int, _: int) -> int:
        try:
            name = {WK_REDUCE_SUM: "sum", WK_REDUCE_MAX: "max"}[operation]
            ranks.allreduce(np.ctypeslib.as_array(values, (count,)) if count else np.empty(0), name)
        except BaseException as exception:
            shield.kept = exception
            return 1
        return 0
    return REDUCE(call)


# Never emptied: another thread may be inside an earlier hook.
_hooks: list[Any] = []


def set_fftw_lock(lock: Callable[[], object] | None, unlock: Callable[[], object] | None) -> None:
    """Guards FFTW's planner with two functions, or with None twice restores the library's own lock.

    The garbage collector may call them too, so pass those of a threading.RLock.
    """
    def hook(action: Callable[[], object] | None) -> Any:
        if action is None:
            return None
        known = action
        _hooks.append(HOOK(lambda _: known()))
        return _hooks[-1]

    check(library().wk_set_fftw_lock(hook(lock), hook(unlock), None))
