"""The solver."""

from __future__ import annotations

import contextlib
import re
import threading
import warnings
import weakref
from collections.abc import Callable, Iterator
from ctypes import byref, c_double, c_int64, c_void_p, create_string_buffer
from typing import Any, NoReturn, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._callbacks import Ranks, Shield, reduction
from ._library import PROGRESS, Status, WaveKinError, WaveKinWarning, c_integer, c_text, check, library
from ._options import c_options, options

Array = NDArray[np.float64]
Progress = Optional[Callable[[float], object]]


def _destroy(handle: c_void_p, *_callbacks: object) -> None:
    library().wk_destroy(handle)


class Solver:
    """A discretised equation, with f = 0 at time 0.

    Options are keywords, or `name = value` lines in `text`; options() lists them. `dispersion` may be a function
    of k, and `kernel` one of (k1, k2, k3). `vector_dispersion` and `vector_kernel` are functions of wave vectors,
    as tuples, in their place. They are called only here. `ranks` spreads the solver over processes.

    Every quantity, array and option of the library is an attribute. Arrays are copies, with the grid's `shape`
    and its first axis last, as in values[iy, ix]. `values`, `coeffs`, `source`, `damping`, `time`, `dt`,
    `next_step` and `continuation` can be assigned.
    """

    values: Array
    coeffs: NDArray[np.complex128]
    source: Array
    damping: Array
    time: float
    energy: float
    action: float
    entropy: float
    residual: float
    k: Array
    kx: Array
    ky: Array
    kz: Array
    omega: Array
    volume: Array
    axis: Array
    linewidth: Array
    shell_k: Array
    action_spectrum: Array
    energy_spectrum: Array
    energy_flux: Array
    warnings: str

    def __init__(self, text: str = "", *, ranks: Ranks | None = None, **keywords: Any) -> None:
        self._handle = handle = c_void_p()
        self._shield = Shield()
        self._lock = threading.RLock()
        self._busy = False
        self._warned: set[str] = set()
        self._reduce = None if ranks is None else reduction(ranks, self._shield)
        self._finalize = weakref.finalize(self, _destroy, handle, self._reduce)
        # At exit another thread may still be inside a call.
        self._finalize.atexit = False
        with self._shield.up(), c_options(text, keywords, self._shield) as made:
            if ranks is None:
                check(library().wk_create(made, byref(handle)))
            else:
                check(library().wk_create_distributed(made, ranks.rank, ranks.size, self._reduce, None, None,
                                                      byref(handle)))
        points, size = self["points"], self["size"]
        self._shape: tuple[int, ...] = {"uniform": (points,) * self["dim"], "radial": (points,)}.get(
            self["grid"], (size // points, points))
        self._warn(depth=3)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of an array on the grid."""
        return self._shape

    def step(self, steps: int = 1, progress: Progress = None) -> None:
        """Advances by steps * dt. `progress(time)` runs after each step, and a true result stops the call."""
        self._advance(library().wk_step, c_integer(steps), progress)

    def advance(self, time: float, progress: Progress = None) -> None:
        """Advances to exactly `time`. `progress` is as for step()."""
        self._advance(library().wk_advance, c_double(time), progress)

    def settle(self, tolerance: float = 1e-8, progress: Progress = None) -> None:
        """Advances until `residual` is below the tolerance. `progress` is as for step()."""
        self._advance(library().wk_settle, c_double(tolerance), progress)

    def collision(self, f: ArrayLike | None = None) -> Array:
        """Q of f, or else of `values`, without source or damping. A flat f gives a flat Q."""
        given = self.values if f is None else self._on_grid(f, np.float64)
        q = np.empty_like(given)
        self._call(library().wk_collision, given.ctypes, q.ctypes, q.size)
        return q

    def jacobian(self, f: ArrayLike | None = None) -> Array:
        """The matrix dQ[i]/df[j] on a log grid. i and j count the nodes of f.ravel()."""
        given = self.values if f is None else self._on_grid(f, np.float64)
        matrix = np.empty((given.size, given.size), order="F")
        self._call(library().wk_jacobian, given.ctypes, matrix.ctypes, given.size)
        return matrix

    def close(self) -> None:
        """Frees the solver before the garbage collector does."""
        with self._lock:
            if self._busy:
                raise WaveKinError(Status.WK_ERR_ARGUMENT, "a callback cannot close its solver; let it return True")
            self._finalize()

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __getitem__(self, name: str) -> Any:
        whole, real, key = c_int64(), c_double(), c_text(name)
        if name in ("values", "coeffs"):
            grid = np.empty(self.shape, np.float64 if name == "values" else np.complex128)
            self._call(library().wk_get_values if name == "values" else library().wk_get_coeffs, grid.ctypes, grid.size)
            return grid
        # The library knows each name's type: only the right getter accepts it.
        if self._knows(library().wk_get_int, key, byref(whole)):
            return whole.value
        if self._knows(library().wk_get_real, key, byref(real)):
            return real.value
        if self._knows(library().wk_get_array_size, key, byref(whole)):
            array = np.empty(self.shape if whole.value == self["size"] and name != "continuation" else whole.value)
            self._call(library().wk_get_array, key, array.ctypes, array.size)
            return array
        text = create_string_buffer(4096)
        self._call(library().wk_get_string, key, text, len(text))
        return text.value.decode(errors="replace")

    def __setitem__(self, name: str, value: Any) -> None:
        if name in ("values", "coeffs"):
            grid = self._on_grid(value, np.float64 if name == "values" else np.complex128)
            self._call(library().wk_set_values if name == "values" else library().wk_set_coeffs, grid.ctypes, grid.size)
        elif name in ("source", "damping") or np.ndim(value) > 0:
            array = self._on_grid(value, np.float64) if name != "continuation" else np.array(value, np.float64)
            self._call(library().wk_set_array, c_text(name), array.ctypes, array.size)
        else:
            self._call(library().wk_set_real, c_text(name), c_double(value))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return self[name]
        except WaveKinError as error:
            if error.status == Status.WK_ERR_NAME:
                raise AttributeError(error.message) from None
            raise

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("_"):
            super().__setattr__(name, value)
        else:
            self[name] = value

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *Solver.__annotations__, *options()})

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Solver cannot be copied or pickled; make another from its options, and set its values")

    def __repr__(self) -> str:
        if not self._finalize.alive:
            return "<wavekin.Solver, closed>"
        return f"<wavekin.Solver, {self.grid} {self.shape}, {self.scheme}, time {self.time:g}>"

    def _on_grid(self, value: ArrayLike, kind: type) -> NDArray[Any]:
        """A dense copy. One number stands for all nodes, but nothing else is broadcast."""
        if np.ma.getmaskarray(value).any():  # type: ignore[no-untyped-call]
            raise ValueError("the array has masked values; fill them")
        array: NDArray[Any] = np.asarray(value).astype(kind, order="C", casting="same_kind")
        if array.ndim == 0:
            return np.full(self.shape, array)
        if array.shape not in (self.shape, (self["size"],)):
            raise ValueError(f"the array has shape {array.shape}, but the grid has {self.shape}")
        return array

    @contextlib.contextmanager
    def _calling_back(self) -> Iterator[None]:
        """Around a call that may run Python code, unless that code is the caller."""
        if self._busy:
            yield
            return
        with self._shield.up():
            self._busy = True
            try:
                yield
            finally:
                self._busy = False

    def _call(self, function: Any, *arguments: object) -> None:
        with self._lock, contextlib.nullcontext() if self._reduce is None else self._calling_back():
            if not self._finalize.alive:
                raise ValueError("the solver is closed")
            check(function(self._handle, *arguments))

    def _knows(self, getter: Any, *arguments: object) -> bool:
        try:
            self._call(getter, *arguments)
        except WaveKinError as error:
            if error.status == Status.WK_ERR_NAME:
                return False
            raise
        return True

    def _advance(self, function: Any, argument: object, progress: Progress) -> None:
        def on_step(time: float, _: int) -> int:
            return self._shield.run(lambda: int(progress is not None and bool(progress(time))), 1)

        callback = PROGRESS(on_step)
        with self._lock, self._calling_back():
            self._call(library().wk_set_progress, callback, None)
            try:
                self._call(function, argument)
            except WaveKinError as error:
                if error.status != Status.WK_STOPPED:
                    raise
            finally:
                self._call(library().wk_set_progress, None, None)
        self._warn(depth=4)

    def _warn(self, depth: int) -> None:
        """Each doubt once, though its figures change."""
        for line in self.warnings.splitlines():
            words = re.sub(r"[-+.\de]", "", line)
            if words not in self._warned:
                self._warned.add(words)
                warnings.warn(line, WaveKinWarning, stacklevel=depth)
