"""The two strides of a block, from the host's own array."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import as_strided

from ._labels import Label, is_a, labels_of_xarray
from ._placing import Array, Axis, label_of, meaning, nodes_of

_DOUBLE = 8


def memory_of(f: Any) -> Array:
    """The array itself, or the one within an xarray. It is never a copy."""
    array = f.data if is_a(f, "xarray", "DataArray") else f
    if not isinstance(array, np.ndarray) or array is not f and array is not f.data:
        raise TypeError(f"a block works in place, on an array of NumPy or an xarray in memory, not on this "
                        f"{type(f).__name__}; make one with np.array(f) or f.load(), and keep it")
    if array.dtype != np.float64 or not array.flags.aligned:
        raise TypeError(f"a block works in place on aligned float64 in this machine's byte order, not on this array of "
                        f"{array.dtype}; make one with f.astype(float), and keep it")
    if packing := {"scale_factor", "add_offset", "_FillValue", "missing_value"} & set(getattr(f, "attrs", ())):
        raise ValueError(f"the array has the attributes {sorted(packing)}; undo them with xarray.decode_cf")
    return np.asarray(array)


def _steps(array: Array) -> list[int]:
    """The strides that lead from one element to another."""
    return [stride for stride, size in zip(array.strides, array.shape) if size > 1 and array.size > 0]


def _one_stride(array: Array, dimensions: Sequence[int]) -> int | None:
    """The stride in doubles through these dimensions, the last fastest; 0 if they hold one element or none."""
    stride, count = 0, 1
    for dimension in reversed([each for each in dimensions if array.shape[each] > 1 and array.size > 0]):
        stride = stride or array.strides[dimension]
        if array.strides[dimension] != stride * count:
            return None
        count *= array.shape[dimension]
    return stride // _DOUBLE


def _within(label: Label, dimensions: list[int]) -> Label:
    """The label as it is on an array of these dimensions alone."""
    coordinate = label.coordinate
    if coordinate is not None:
        shape = [coordinate.shape[dimension] for dimension in dimensions]
        coordinate = np.moveaxis(coordinate, dimensions, range(len(dimensions))).reshape(shape)
    return label._replace(dimensions=tuple(map(dimensions.index, label.dimensions)), coordinate=coordinate)


def _spectrum_of(shape: tuple[int, ...], labels: list[Label], grid: Sequence[Axis]) -> list[int]:
    """The dimensions that hold a spectrum, in the grid's order: those that labels name, or else the last."""
    wanted = tuple(axis.size for axis in grid)
    named = [label_of(axis, labels, in_block=True) for axis in grid]
    taken = [label.dimensions[0] for label in named if label]
    free = [dimension for dimension in range(len(shape)) if dimension not in taken]
    found = [label.dimensions[0] if label else free.pop() if free else -1 for label in reversed(named)][::-1]
    if shape[-1:] == (math.prod(wanted),) and not taken:
        found = [len(shape) - 1]
    found = list(dict.fromkeys(found))  # stacked axes share a dimension
    if -1 in found or tuple(shape[dimension] for dimension in found) not in (wanted, (math.prod(wanted),)):
        raise ValueError(f"f has shape {shape}, but it must end in the grid's {wanted}, or have the labels "
                         f"{[axis.name for axis in grid]}; if the cells come last, pass np.moveaxis(f, -1, 0), "
                         "which copies nothing")
    within = [_within(label, found) for label in labels if set(label.dimensions) <= set(found)]
    nodes = nodes_of(within, tuple(shape[dimension] for dimension in found), grid)
    if nodes is not None and (nodes.ravel() != np.arange(nodes.size)).any():
        raise ValueError(f"the coordinates {[label.name for label in within]} are not in the grid's order; "
                         "sort them with f.sortby(...), and keep the result")
    for label in labels[:len(shape)]:
        if label.dimensions[0] not in found and meaning(label, in_block=True) in ("k", "kx", "ky", "kz", "kh", "theta"):
            raise ValueError(f"the dimension {label.name!r} is no axis of this grid; if it counts cells, rename it")
    return found


class Layout:
    """Where each cell and node of an array lies. The library counts the cells in the order of their memory."""

    def __init__(self, f: Any, grid: Sequence[Axis]) -> None:
        array = memory_of(f)
        labels = labels_of_xarray(f) if is_a(f, "xarray", "DataArray") else []
        spectrum = _spectrum_of(array.shape, labels, grid)
        cells = [dimension for dimension in range(array.ndim) if dimension not in spectrum]
        if any(stride <= 0 for stride in _steps(array)):
            raise ValueError("f runs backwards or repeats itself in memory; make a copy with f.copy(), and keep it")
        by_memory = sorted(cells, key=lambda dimension: -array.strides[dimension])
        node_stride, cell_stride = _one_stride(array, spectrum), _one_stride(array, by_memory)
        if node_stride is None:
            raise ValueError(f"the nodes of a spectrum must lie at one stride, with {grid[-1].name} fastest, but f has "
                             f"shape {array.shape} and strides {array.strides}; make a copy with its axes in the order "
                             f"(cells, {', '.join(axis.name for axis in grid)}), and keep it")
        if cell_stride is None:
            raise ValueError(f"the cells must lie at one stride, but f has shape {array.shape} and strides "
                             f"{array.strides}; pass the whole array and set `active` to 0 in its halo, or make a "
                             "block for each row")
        self.nodes = math.prod(axis.size for axis in grid)
        self.cells = array.size // self.nodes
        self.node_stride = node_stride or 1
        self.cell_stride = cell_stride or self.node_stride * self.nodes
        self.span = (self.cells - 1) * self.cell_stride + (self.nodes - 1) * self.node_stride + 1
        self.shape, self._strides, self._steps = array.shape, array.strides, _steps(array)
        self.spectrum, self.order = tuple(spectrum), (*cells, *spectrum)
        self.cell_axes = [
            Axis(labels[at].name if labels else "", array.shape[at],
                 np.ravel(nodes) if labels and (nodes := labels[at].coordinate) is not None else None, of_cells=True)
            for at in cells]
        self._cell_strides = [array.strides[at] // self.cell_stride if array.shape[at] > 1 else 0 for at in cells]

    def as_f(self, memory: Array) -> Array:
        """A view of `span` doubles with the shape and the strides of f."""
        return as_strided(memory, self.shape, self._strides)

    def as_cells(self, memory: Array) -> Array:
        """A view of one double a cell, with the shape of the cells."""
        return as_strided(memory, [axis.size for axis in self.cell_axes], self._cell_strides)

    def check(self, array: Array, name: str) -> None:
        if array.shape != self.shape or _steps(array) != self._steps:
            raise ValueError(f"{name} has shape {array.shape} and strides {array.strides}, but the block has "
                             f"{self.shape} and {self._strides}; start from block.zeros(), or make another block")
