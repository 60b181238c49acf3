"""What a solver and a block of cells share: a handle, its calls, and the library's names as attributes."""

from __future__ import annotations

import contextlib
import re
import threading
import warnings
import weakref
from collections.abc import Callable
from ctypes import c_void_p
from typing import Any, ClassVar, NoReturn, Optional, TypeVar

from ._library import PROGRESS, Status, WaveKinError, WaveKinWarning, check
from ._shield import Shield

Progress = Optional[Callable[[float], object]]
Self = TypeVar("Self", bound="Handle")

TEXT_BYTES = 4096  # hold any text of the library


class Unreadable(WaveKinError, AttributeError):
    """A name that this solver cannot give, such as `coeffs` on a log grid. hasattr() and inspect pass it by."""


class Closed(ValueError, AttributeError):
    """A use after close()."""


def _destroy(destroy: Any, handle: c_void_p, *_callbacks: object) -> None:
    with Shield():  # the planner's lock may be in Python
        destroy(handle)


class Handle:
    _noun: ClassVar[str]
    _settable: ClassVar[tuple[str, ...]]

    def _own(self, destroy: Any, shield: Shield, *callbacks: object) -> None:
        """Makes the empty handle. `callbacks` live until it is destroyed."""
        self._handle = c_void_p()
        self._shield = shield
        self._lock = threading.RLock()
        self._warned: set[str] = set()
        self._finalize = weakref.finalize(self, _destroy, destroy, self._handle, *callbacks)
        # At exit another thread may still be inside a call.
        self._finalize.atexit = False

    def close(self) -> None:
        """Frees it before the garbage collector does."""
        with self._lock:
            if self._shield.is_up:
                raise WaveKinError(Status.WK_ERR_ARGUMENT,
                                   f"a callback cannot close its {self._noun}; let it return True")
            self._finalize()

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __getitem__(self, name: str) -> Any:
        raise NotImplementedError

    def __setitem__(self, name: str, value: Any) -> None:
        raise NotImplementedError

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or "_finalize" not in vars(self):
            raise AttributeError(name)
        try:
            return self[name]
        except WaveKinError as error:
            raise Unreadable(error.status, error.message) from None

    def __setattr__(self, name: str, value: Any) -> None:
        """Only a subclass has attributes of its own, so that a misspelt name is no silent mistake."""
        subclass = "_noun" not in vars(type(self))
        if name.startswith("_") or hasattr(type(self), name) or subclass and not self._is_the_librarys(name):
            super().__setattr__(name, value)
        elif "_finalize" in vars(self):
            self[name] = value
        else:
            raise AttributeError(f"{name} belongs to the {self._noun}; set it after super().__init__()")

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._names()})

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"a {self._noun} cannot be copied or pickled; make another from the same options, and set "
                        "its values")

    def _names(self) -> set[str]:
        """Those that can be listed without asking the handle."""
        raise NotImplementedError

    def _is_the_librarys(self, name: str) -> bool:
        if name.lower() in self._settable or name in self._names():
            return True
        return name.islower() and name not in vars(self) and hasattr(self, name)

    def _calls_back(self) -> bool:
        """Whether any call may run Python code."""
        return False

    def _call(self, function: Any, *arguments: object) -> None:
        shield: Any = self._shield if self._calls_back() else contextlib.nullcontext()
        with self._lock, shield:
            if not self._finalize.alive:
                raise Closed(f"the {self._noun} is closed")
            check(function(self._handle, *arguments))

    def _succeeds(self, unless: Status, function: Any, *arguments: object) -> bool:
        """Makes a call, for which one status is an answer and no failure."""
        try:
            self._call(function, *arguments)
        except WaveKinError as error:
            if error.status == unless:
                return False
            raise
        return True

    def _long_call(self, set_progress: Any, progress: Progress, function: Any, *arguments: object) -> None:
        """There is a callback even without `progress`, since that is where a signal stops the call."""
        shield = self._shield
        callback = PROGRESS(lambda done, _: shield.asks_to_stop(lambda: progress is not None and progress(done)))
        with self._lock, shield:
            self._call(set_progress, callback, None)
            try:
                self._succeeds(Status.WK_STOPPED, function, *arguments)
            finally:
                self._call(set_progress, None, None)

    def _warn(self, doubts: str, depth: int) -> None:
        """Each doubt once, though its figures and its cells change."""
        for line in doubts.splitlines():
            words = re.sub(r"^cells? [^:]*:|[-+.\de]", "", line)
            if words not in self._warned:
                self._warned.add(words)
                warnings.warn(line, WaveKinWarning, stacklevel=depth)
