"""The solver."""

from __future__ import annotations

from ctypes import byref, c_double, c_int64, create_string_buffer
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._callbacks import Forcing, Ranks, forcing_callback, reduction
from ._cells import Cells
from ._handle import TEXT_BYTES, Closed, Handle, Progress
from ._library import Status, c_integer, c_text, check, library
from ._options import c_options, options
from ._placing import Array, Axis, numbers_of, placed
from ._shield import Shield


class Solver(Handle):
    """A discretised equation, with f = 0 at time 0.

    Options are keywords, or `name = value` lines in `text`; options() lists them. `dispersion` may be a function
    of k, and `kernel` one of (k1, k2, k3). `vector_dispersion` and `vector_kernel` are functions of wave vectors,
    as tuples, in their place. `quartet_kernel` is K4 of (k1, k2, k3, k4). They are called only here. `ranks` spreads
    the solver over processes.

    Every quantity, array and option of the library is an attribute. Arrays are copies, with the grid's `shape`
    and its first axis last, as in values[iy, ix]. `values`, `coeffs`, `source`, `damping`, `time`, `dt`,
    `next_step`, `strength`, `strength4` and `continuation` can be assigned. An array that has labels, as those of
    xarray and pandas do, is placed by them.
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
    velocity_x: Array
    velocity_y: Array
    velocity_z: Array
    volume: Array
    axis: Array
    linewidth: Array
    shell_k: Array
    action_spectrum: Array
    energy_spectrum: Array
    energy_flux: Array
    action_flux: Array
    warnings: str

    _noun = "solver"
    _settable = ("values", "coeffs", "source", "damping", "time", "dt", "next_step", "strength", "strength4",
                 "continuation")

    def __init__(self, text: str = "", *, ranks: Ranks | None = None, **keywords: Any) -> None:
        shield = Shield()
        self._forcing: tuple[Forcing | None, object] = None, None  # and its callback
        self._reduce = None if ranks is None else reduction(ranks, shield)
        self._own(library().wk_destroy, shield, self._reduce)
        with shield, c_options(text, keywords, shield) as made:
            if ranks is None:
                check(library().wk_create(made, byref(self._handle)))
            else:
                check(library().wk_create_distributed(made, ranks.rank, ranks.size, self._reduce, None, None,
                                                      byref(self._handle)))
        self._axes = self._read_axes()
        self._warn(self["warnings"], depth=3)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of an array on the grid."""
        return tuple(axis.size for axis in self._axes)

    @property
    def coords(self) -> dict[str, Array]:
        """The nodes of each axis by its name, in the order of `shape`, as xarray takes them."""
        return {axis.name: np.array(axis.nodes) for axis in self._axes}

    @property
    def forcing(self) -> Forcing | None:
        """None, or forcing(time, source, damping), which changes the two arrays in place for that time alone.

        They come as they were assigned. A true result stops the call.
        """
        return self._forcing[0]

    @forcing.setter
    def forcing(self, forcing: Forcing | None) -> None:
        if forcing is not None and not callable(forcing):
            raise TypeError("forcing takes a function of (time, source, damping), or None; assign an array to source")
        callback = None if forcing is None else forcing_callback(forcing, self.shape, self._shield)
        with self._lock, self._shield:
            self._call(library().wk_set_forcing, callback, None)
            self._forcing = forcing, callback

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
        """Q of f, or else of `values`, without source or damping. Q has the shape and the order of f."""
        given, nodes = placed(self["values"] if f is None else f, self._axes)
        q = np.empty_like(given)
        self._call(library().wk_collision, given.ctypes, q.ctypes, q.size)
        return q if nodes is None else q.ravel()[nodes]

    def jacobian(self, f: ArrayLike | None = None) -> Array:
        """The matrix dQ[i]/df[j] on a log grid. i and j count the elements of np.ravel(f)."""
        given, nodes = placed(self["values"] if f is None else f, self._axes)
        matrix = np.empty((given.size, given.size), order="F")
        self._call(library().wk_jacobian, given.ctypes, matrix.ctypes, given.size)
        return matrix if nodes is None else matrix.take(nodes.ravel(), 0).take(nodes.ravel(), 1)

    def cells(self, f: Any) -> Cells:
        """A block that works in place on f, whose leading axes are the cells and whose strides are the layout.

        It shares the solver's tables, copies its settings and forcing, and may outlive it.
        """
        with self._lock:
            if not self._finalize.alive:
                raise Closed("the solver is closed")
            return Cells(self._handle, self._axes, f)

    def __getitem__(self, name: str) -> Any:
        name = name.strip().lower()
        whole, real, key = c_int64(), c_double(), c_text(name)
        if name in ("values", "coeffs"):
            grid = np.empty(self.shape, np.float64 if name == "values" else np.complex128)
            self._call(library().wk_get_values if name == "values" else library().wk_get_coeffs, grid.ctypes, grid.size)
            return grid
        if name == "shape":
            return self.shape
        # The library knows each name's type: only the right getter accepts it.
        if self._succeeds(Status.WK_ERR_NAME, library().wk_get_int, key, byref(whole)):
            return whole.value
        if self._succeeds(Status.WK_ERR_NAME, library().wk_get_real, key, byref(real)):
            return real.value
        if self._succeeds(Status.WK_ERR_NAME, library().wk_get_array_size, key, byref(whole)):
            array = self._array(name)
            return array.reshape(self.shape) if array.size == self["size"] and name != "continuation" else array
        text = create_string_buffer(TEXT_BYTES)
        self._call(library().wk_get_string, key, text, len(text))
        return text.value.decode(errors="replace")

    def __setitem__(self, name: str, value: Any) -> None:
        name = name.strip().lower()
        if name == "values":
            array, _ = placed(value, self._axes)
            self._call(library().wk_set_values, array.ctypes, array.size)
        elif name == "coeffs":
            axes = [axis._replace(modes=np.arange(axis.size) - axis.size / 2) for axis in self._axes]
            array, _ = placed(value, axes, np.complex128)
            self._call(library().wk_set_coeffs, array.ctypes, array.size)
        elif name in ("source", "damping"):
            array, _ = placed(value, self._axes)
            self._call(library().wk_set_array, c_text(name), array.ctypes, array.size)
        elif (given := numbers_of(value)[0]).ndim > 0:
            array = np.array(given, np.float64, order="C")
            self._call(library().wk_set_array, c_text(name), array.ctypes, array.size)
        else:
            self._call(library().wk_set_real, c_text(name), c_double(value))

    def __repr__(self) -> str:
        if "_axes" not in vars(self) or not self._finalize.alive:
            return "<wavekin.Solver, closed>"
        return f"<wavekin.Solver, {self['grid']} {self.shape}, {self['scheme']}, time {self['time']:g}>"

    def _names(self) -> set[str]:
        return {*Solver.__annotations__, *options()}

    def _calls_back(self) -> bool:
        return self._reduce is not None or self._forcing[0] is not None

    def _array(self, name: str) -> Array:
        count = c_int64()
        self._call(library().wk_get_array_size, c_text(name), byref(count))
        array = np.empty(count.value)
        self._call(library().wk_get_array, c_text(name), array.ctypes, array.size)
        return array

    def _read_axes(self) -> list[Axis]:
        """The slowest first. The uniform grid has the same nodes along each."""
        axes = []
        for at, (name, size) in enumerate(zip(self["axis_names"].split(), map(int, self._array("shape")))):
            nodes = self._array("axis2" if at == 1 else "axis")
            axes.append(Axis(name, size, nodes, self._array("omega")[:size] if name == "k" else None))
        return axes[::-1]

    def _advance(self, function: Any, argument: object, progress: Progress) -> None:
        self._long_call(library().wk_set_progress, progress, function, argument)
        self._warn(self["warnings"], depth=4)
