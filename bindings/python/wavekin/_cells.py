"""Many cells at once, in the host's own array."""

from __future__ import annotations

from collections.abc import Sequence
from ctypes import byref, c_double, c_int64, c_void_p, create_string_buffer
from typing import Any

import numpy as np

from ._handle import TEXT_BYTES, Handle, Progress
from ._labels import is_a
from ._layout import Layout, memory_of
from ._library import Status, c_text, check, library
from ._placing import Array, Axis, meaning, numbers_of, placed
from ._shield import Shield

# The warnings cost one Q a cell. advance() asks for them once it has spent this many since it last did.
_EVALUATIONS_PER_CHECK = 20
_ON_NODES = ("source", "damping")
_TYPES = {"active": bool, "status": int, "steps": int}


def _broadcasts(shape: tuple[int, ...], to: tuple[int, ...]) -> bool:
    return len(shape) <= len(to) and all(size in (1, wanted) for size, wanted in zip(shape[::-1], to[::-1]))


class Cells(Handle):
    """A spectrum in each of many cells. Solver.cells(f) makes it, and it works in place on that `f`.

    `strength`, `strength4`, `active` and `next_step` have the shape of the cells, and `source` and `damping` that
    of f. They can be assigned, and broadcast as in NumPy unless a shape fits both the cells and the nodes. `status`,
    `steps` and `energy` are those of the latest call. All are read-only copies. A cell that is masked in f starts
    with `active` false.
    """

    strength: Array
    strength4: Array
    active: Any
    next_step: Array
    source: Array
    damping: Array
    status: Any
    steps: Any
    energy: Array
    warnings: str
    cells: int
    size: int
    span: int
    lanes: int
    evaluations: int
    memory_bytes: int
    thread_count: int

    _noun = "block"
    _settable = ("strength", "strength4", "active", "next_step", *_ON_NODES)

    def __init__(self, solver: c_void_p, grid: Sequence[Axis], f: Any) -> None:
        self._f, self._grid = f, grid
        self._layout = layout = Layout(f, grid)
        self._next_check = 0
        self._own(library().wk_cells_destroy, Shield())
        with self._shield:
            check(library().wk_cells_create(solver, layout.cells, layout.node_stride, layout.cell_stride,
                                            byref(self._handle)))
        if np.ma.is_masked(f):  # type: ignore[no-untyped-call]
            self["active"] = ~f.mask.all(layout.spectrum)
            self._memory(f, "f")

    @property
    def f(self) -> Any:
        """The array that the block was made for: the host's own, and no copy."""
        return self._f

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of an array with one value a cell."""
        return tuple(axis.size for axis in self._layout.cell_axes)

    def zeros(self) -> Array:
        """A new array with the shape and the strides of f."""
        return self._layout.as_f(np.zeros(self._layout.span))

    def advance(self, span: float, progress: Progress = None, *, f: Any = None) -> None:
        """Advances each active cell by `span`, in place. `f` may name another array with the block's layout.

        `progress(share)` gets the share of the cells that are done, and a true result stops the call. A cell that
        fails keeps its f while the others go on, and then a WaveKinError names it.
        """
        self._advance(library().wk_cells_advance, c_double(span), progress, f)

    def settle(self, tolerance: float = 1e-8, progress: Progress = None, *, f: Any = None) -> None:
        """Takes each active cell to its steady state. The rest is as for advance()."""
        self._next_check = 0
        self._advance(library().wk_cells_settle, c_double(tolerance), progress, f)

    def collision(self, f: Any = None, *, q: Any = None, linewidth: Any = None) -> Any:
        """Q of each active cell, without source or damping. `q` and `linewidth` are arrays to fill, as from zeros()."""
        q = self.zeros() if q is None else q
        arrays = [self._memory(self._f if f is None else f, "f"), self._memory(q, "q", written=True),
                  None if linewidth is None else self._memory(linewidth, "linewidth", written=True)]
        self._call(library().wk_cells_collision, *arrays)
        return q

    def __getitem__(self, name: str) -> Any:
        name, whole = name.strip().lower(), c_int64()
        if name == "warnings":
            return self._warnings_of(self._memory(self._f, "f"))
        if self._succeeds(Status.WK_ERR_NAME, library().wk_cells_get_int, c_text(name), byref(whole)):
            return whole.value
        memory = np.zeros(self._layout.span if name in _ON_NODES else self._layout.cells)
        self._call(library().wk_cells_get_array, c_text(name), memory.ctypes, memory.size)
        array = (self._layout.as_f(memory) if name in _ON_NODES
                 else self._layout.as_cells(memory).astype(_TYPES.get(name, float)))
        array.flags.writeable = False  # a write to a copy would be lost in silence
        return array

    def __setitem__(self, name: str, value: Any) -> None:
        name, layout = name.strip().lower(), self._layout
        if name in _ON_NODES:
            memory = np.zeros(layout.span)
            self._spread(value, layout.as_f(memory).transpose(layout.order))
        else:
            memory = np.zeros(layout.cells)
            layout.as_cells(memory)[...] = self._by_cell(value)
        self._call(library().wk_cells_set_array, c_text(name), memory.ctypes, memory.size)

    def __repr__(self) -> str:
        if not self._finalize.alive:
            return "<wavekin.Cells, closed>"
        return f"<wavekin.Cells, {self.shape} of {self._layout.nodes} nodes>"

    def _names(self) -> set[str]:
        return set(Cells.__annotations__)

    def _by_cell(self, value: Any) -> Any:
        """An array that broadcasts to the shape of the cells."""
        given, labels = numbers_of(value)
        if labels or not _broadcasts(given.shape, self.shape):
            return placed(value, self._layout.cell_axes)[0].reshape(self.shape)
        if 1 < given.size < self._layout.cells and given.ndim < len(self.shape) and _broadcasts(
                given.shape, self.shape[:given.ndim]):
            raise ValueError(f"the shape {given.shape} fits both the first and the last axes of the cells, "
                             f"{self.shape}; give it all their axes, as in a[:, None] or a[None, :]")
        return given.astype(float, casting="same_kind")

    def _refuse_if_ambiguous(self, shape: tuple[int, ...], is_spectrum: bool) -> None:
        """An array with fewer axes than f may hold a value for each cell, or for each node."""
        of_f = self._layout.shape
        if len(shape) < len(of_f) and (_broadcasts(shape, self.shape) or shape == self.shape[:len(shape)]):
            both = is_spectrum or _broadcasts(shape, of_f)
            doubt = "fits both the cells and the nodes" if both else "lacks the nodes"
            raise ValueError(f"the shape {shape} {doubt} of f, {of_f}; give it all the axes of f, as in "
                             "rate[:, None] for a value in each cell, or spectrum[None] for one at each node")

    def _spread(self, value: Any, target: Array) -> None:
        """Fills an array whose axes are the cells' and then the grid's."""
        given, labels = numbers_of(value)
        by_cell = any(label.name == axis.name != "" for label in labels for axis in self._layout.cell_axes)
        is_spectrum = given.size in (1, self._layout.nodes) and given.shape != self._layout.shape and not by_cell
        if given.size > 1 and not by_cell and not any(meaning(label) for label in labels if label.dimensions):
            self._refuse_if_ambiguous(given.shape, is_spectrum)
        of_grid = given.ndim < len(self._layout.shape) and given.shape in (
            target.shape[len(self.shape):], (self._layout.nodes,))
        if not labels and not of_grid and _broadcasts(given.shape, self._layout.shape):
            whole = np.broadcast_to(given.astype(float, casting="same_kind"), self._layout.shape)
            target[...] = whole.transpose(self._layout.order)
        elif is_spectrum:
            target[...] = placed(value, self._grid)[0].reshape(target.shape[len(self.shape):])
        else:
            target[...] = placed(value, [*self._layout.cell_axes, *self._grid])[0].reshape(target.shape)

    def _memory(self, given: Any, name: str, written: bool = False) -> Any:
        """The pointer to an array that has the block's layout."""
        array = memory_of(given)
        self._layout.check(array, name)
        if given is not self._f and is_a(given, "xarray", "DataArray"):
            order, dims = Layout(given, self._grid).order, getattr(self._f, "dims", given.dims)
            if order != self._layout.order or given.dims != dims:
                raise ValueError(f"{name} has the dimensions {given.dims}, which are not in the block's order")
        if written and not array.flags.writeable:
            raise ValueError(f"{name} is read-only; pass an array that can be changed")
        if np.ma.is_masked(given):  # type: ignore[no-untyped-call]
            gaps = np.argwhere(np.atleast_1d(given.mask.any(self._layout.spectrum) & self["active"]))
            if gaps.size:
                raise ValueError(f"{name} has masked values in the active cell {gaps[0].tolist()}; fill them, or set "
                                 "`active` to 0 there")
        return array.ctypes

    def _warnings_of(self, f: Any) -> str:
        text = create_string_buffer(TEXT_BYTES)
        self._call(library().wk_cells_warnings, f, text, len(text))
        return text.value.decode(errors="replace")

    def _advance(self, function: Any, argument: object, progress: Progress, f: Any) -> None:
        memory = self._memory(self._f if f is None else f, "f", written=True)
        self._long_call(library().wk_cells_set_progress, progress, function, memory, argument)
        if self["evaluations"] >= self._next_check:
            doubts = self._warnings_of(memory)
            self._next_check = self["evaluations"] + _EVALUATIONS_PER_CHECK * self._layout.cells
            self._warn(doubts, depth=4)
