"""Keeping exceptions, a callback's or a signal handler's, from the library."""

from __future__ import annotations

import ctypes
import signal
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

Result = TypeVar("Result")

_SIGNALS = tuple(map(int, signal.valid_signals()))
_handler_of = getattr(signal, "_signal", signal).getsignal  # without the conversion to enums, which costs most
_sigaction = ctypes.CDLL(None).sigaction
_Action = ctypes.c_int64 * 64  # more than any system's struct sigaction


def _replace_handler(number: int, handler: Any) -> None:
    """Changes only Python's table. signal.signal alone would reset the flags, the mask and a handler set from C."""
    action = _Action()
    _sigaction(number, None, action)
    try:
        signal.signal(number, handler)
    finally:
        _sigaction(number, action, None)


class Shield:
    """Up around a call that may run callbacks. It keeps their exception, and raises it once the library has returned.

    ctypes would print it and go on with a made-up result. That goes for what a signal's handler raises too, as
    on Ctrl-C, since Python runs the handler on entering a callback, before any `try`. So the handlers are wrapped
    while the shield is up.
    """

    def __init__(self) -> None:
        self._kept: BaseException | None = None
        self._in_user_code = False
        self._callers: list[bool] = []  # _in_user_code outside each call: a callback may make calls of its own
        self._wrappers: dict[int, tuple[Any, Any]] = {}  # ours and the host's
        self._seen: list[Any] = []

    @property
    def is_up(self) -> bool:
        return bool(self._callers)

    def keep(self, exception: BaseException) -> None:
        if exception.__context__ is None and exception is not self._kept:
            exception.__context__ = self._kept
        self._kept = exception

    def run(self, body: Callable[[], Result], on_failure: Result) -> Result:
        """Runs a callback that a signal may interrupt, unless an exception is already kept."""
        if self._kept is None:
            try:
                self._in_user_code = True
                result = body()
                self._in_user_code = False
                return result
            except BaseException as exception:
                self._in_user_code = False
                self.keep(exception)
        return on_failure

    def asks_to_stop(self, body: Callable[[], object]) -> int:
        """Runs a callback that has a say in whether the call goes on. It may have set a handler."""
        def ask() -> bool:
            stop = bool(body())
            self._wrap_handlers()
            return stop

        return int(self.run(ask, True))

    def __enter__(self) -> None:
        caller, self._in_user_code = self._in_user_code, False
        try:
            self._callers.append(caller)
            self._wrap_handlers()
        except BaseException:  # from a handler that was not yet wrapped
            self.__exit__()
            raise

    def __exit__(self, *_: object) -> None:
        outermost, kept = len(self._callers) == 1, None
        try:
            while outermost and self._wrappers:
                try:
                    self._unwrap_handlers()
                except BaseException as exception:  # from a handler that is already back
                    self.keep(exception)
        finally:
            if outermost or self._callers[-1]:
                kept, self._kept = self._kept, None
            self._in_user_code = self._callers[-1]
            del self._callers[-1]
        if kept is not None:
            raise kept from kept.__cause__

    def _wrap_handlers(self) -> None:
        if threading.current_thread() is not threading.main_thread():
            return  # handlers run on no other
        if self._seen != [*map(_handler_of, _SIGNALS)]:
            for number in _SIGNALS:
                handler = _handler_of(number)
                if callable(handler) and getattr(handler, "shield", None) is not self:
                    self._wrappers[number] = self._wrapped(handler), handler
                    _replace_handler(number, self._wrappers[number][0])
            self._seen = [*map(_handler_of, _SIGNALS)]

    def _unwrap_handlers(self) -> None:
        self._seen = []
        for number, (wrapper, handler) in list(self._wrappers.items()):
            if _handler_of(number) is wrapper:
                _replace_handler(number, handler)
            del self._wrappers[number]

    def _wrapped(self, handler: Any) -> Any:
        def wrapper(number: int, frame: FrameType | None) -> None:
            try:
                handler(number, frame)
                if self._seen:
                    self._wrap_handlers()  # a handler may set itself again, or another
            except BaseException as exception:
                if self._in_user_code or not self._callers:
                    raise
                self.keep(exception)

        setattr(wrapper, "shield", self)
        return wrapper
