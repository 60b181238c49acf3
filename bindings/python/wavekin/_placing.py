"""From an array to the nodes: by its labels if it has any, or else by its shape."""

from __future__ import annotations

import math
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._labels import Label, read
from ._library import WaveKinWarning

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

_SAME_NODE = 1e-3  # of the gap between nodes: coordinates may have been stored with six digits

# What a name stands for, once its case, its punctuation and its units are gone.
_NAMES = {variant: name for name, variants in {
    "kx": "kx x px qx nkx nx", "ky": "ky y py qy nky ny", "kz": "kz z pz qz nkz nz kpar", "kh": "kh kperp",
    "k": "k wavenumber", "theta": "theta angle phi dir direction azimuth heading bearing", "time": "time t snapshot",
    "frequency": "omega w sigma angularfrequency frequency freq f nu", "period": "period",
    "wavelength": "wavelength lambda",
    "other quantity": "energy depth lat lon latitude longitude logk log10k log2k lnk k2",
}.items() for variant in variants.split()}
_SIDES = {"kx": "k?x|zonal|east(ward)?", "ky": "k?y|meridional|north(ward)?", "kz": "k?z|vertical|par(allel)?",
          "kh": "kh|perp(endicular)?"}
_WAVE_NUMBER = "(wavenumbers?|wavevector|wavenum|wn|kappa|k)"
_PLACES = ("x", "y", "z", "nx", "ny", "nz")  # in a block these are the host's, as are unknown names in metres

# What units say that a coordinate is, whatever its name.
_UNITS = {
    "frequency": r"[kmg]?hz|hertz|(1|rad(ians?)?|cycles?)?(/|per)s(ec(ond)?)?|(rad(ians?)?)?s(ec(ond)?)?-1|cp[shd]",
    "period": r"m?s|sec(ond)?s?|min(ute)?s?|hours?|days?",
    "wavelength": r"[kcmn]?m|met(er|re)s?",
    "theta": r"(deg|°).*",
    "other quantity": r"[kmg]?ev|(log(2|10)?|ln)(rad|1|m).*",
    "cycles": r"cp[kc]?m|cyc(les?)?((/|per)[kc]?m(et(er|re))?|[kc]?m-1)"}
_OF_MODULUS = ("frequency", "period", "wavelength", "cycles")


class Axis(NamedTuple):
    """An axis of the grid, or of a block's cells. `omega` is given if it depends on this axis alone."""

    name: str
    size: int
    nodes: NDArray[Any] | None = None
    omega: Array | None = None
    modes: Array | None = None  # other nodes that may stand for these
    of_cells: bool = False


def _units(label: Label) -> str:
    within_name = re.search(r"[(\[](.*)[)\]]|_(hz|deg|degrees)$", label.name.lower())
    return re.sub(r"[ .*^{}()]", "", label.units.lower() or (within_name and (within_name[1] or within_name[2])) or "")


def _bare(name: str) -> str:
    return re.sub(r"[(\[].*|_(hz|deg|degrees)$|[^a-z0-9]", "", name.lower())


def _component(name: str) -> str:
    """The axis of a name such as wavenumber_x, k_zonal or "y component of the wave vector"."""
    words = re.findall("[a-z0-9]+", re.sub(r"[(\[].*", "", name.lower()))
    idle = "the|of|in|per|along|component|direction|angular|rad|[kc]?m|1"
    bare = "".join(word for word in words if not re.fullmatch(idle, word))
    return next((axis for axis, side in _SIDES.items()
                 if re.fullmatch(f"{axis}|{_WAVE_NUMBER}({side})|({side}){_WAVE_NUMBER}", bare)), "")


def _name(label: Label) -> str:
    """The bare name. One that says little gives way to a component that it or a title spells out."""
    name = _bare(label.name)
    if name in _NAMES:
        return name
    return next(filter(None, map(_component, (label.name, *label.titles))), name)


def meaning(label: Label, in_block: bool = False) -> str:
    """One of the keys of _NAMES or of _UNITS, or "" if the label says nothing."""
    name = _name(label)
    if in_block and (name in _PLACES or name not in _NAMES):
        return ""
    mentioned = next((word for word in _OF_MODULUS if word in name + label.description), "")
    said = _NAMES.get(name, "other quantity" if name in ("log", "log2", "log10", "ln") else mentioned)
    measured = next((kind for kind, units in _UNITS.items() if re.fullmatch(units, _units(label))), "")
    return said if said in ("time", "other quantity") else measured or said


def _candidates(label: Label, axis: Axis) -> list[Array]:
    """The coordinates that would put this label on the axis's nodes."""
    assert axis.nodes is not None
    kind, turn = meaning(label), 2 * math.pi
    if kind in ("wavelength", "cycles"):
        return [turn / axis.nodes if kind == "wavelength" else axis.nodes / turn]
    if kind in ("frequency", "period") and axis.omega is not None:
        in_cycles = re.search("hz|hertz|cyc|cps", _units(label))
        angular = "rad" in _units(label) or not in_cycles and _bare(label.name) in ("omega", "angularfrequency")
        return [turn / axis.omega] if kind == "period" else [
            *[axis.omega] * (not in_cycles), *[axis.omega / turn] * (not angular)]
    return [axis.nodes] if axis.modes is None else [axis.nodes, axis.modes]


def _nearest(coordinate: NDArray[Any], nodes: Array) -> Indices | None:
    order = np.argsort(nodes)
    nodes = nodes[order]
    at = np.searchsorted((nodes[1:] + nodes[:-1]) / 2, coordinate)
    hit = np.abs(coordinate - nodes[at]) <= _SAME_NODE * np.gradient(nodes)[at]
    return order[at] if hit.all() else None


def _as_theta(label: Label, angles: Array) -> Array:
    """Where the waves go, in radians anticlockwise from kx. A compass has north along ky and east along kx."""
    units = _units(label)
    words = " ".join(re.findall("[a-z]+", f"{label.name} {label.units} {label.description}".lower()))
    if units.startswith(("deg", "°")) or not units.startswith("rad") and np.ptp(angles) > 2 * math.pi:
        angles = np.radians(angles)
    if re.search(r"\b(anti|counter) ?clockwise\b|\bccw\b|\b(clockwise|cw) from (the )?(east|k?x)\b", words) and (
            not re.search(r"\b(north|true|nautical|compass)\b", words)):
        coming = re.search(r"\b(comes?|coming|from direction|from which|(deg|direction) from(?! (the )?(east|k?x)))\b",
                           words)
        turn = 1 if re.search(r"\b(anti|counter|ccw)", words) else -1
        return turn * angles + (math.pi if coming else 0)
    if re.search(r"\b(anti|counter) ?clockwise\b|\bccw\b", words):
        words = "compass"  # one that runs backwards, whichever way the waves go
    if sense := re.search(r"\b(from|to)(?= direction\b)|(?<=\bdeg )(from|to)\b(?! (north|east|k?x))", words):
        return (math.pi / 2 if sense[0] == "to" else -math.pi / 2) - angles
    if re.search(r"\b(true|north|nautical|compass|bearing|heading|clockwise|cw|comes?|coming|from which|meteorological|"
                 r"degt)\b", words):
        raise ValueError(f"the coordinate {label.name!r} seems to be a compass bearing; give it the units 'deg from' "
                         "or 'deg to', or give theta, the direction of travel anticlockwise from kx")
    return angles


def _indices(label: Label, axis: Axis) -> Indices | None:
    """The node of each value of the label's coordinate, or None if some lie on no node."""
    coordinate = label.coordinate
    assert coordinate is not None and axis.nodes is not None
    if axis.of_cells:
        places = {node: at for at, node in enumerate(axis.nodes.tolist())}
        found = [places.get(value, -1) for value in coordinate.ravel().tolist()]
        return None if -1 in found else np.reshape(found, coordinate.shape)
    try:
        coordinate = coordinate.astype(float)  # the columns of a table that was read from text are strings
    except (TypeError, ValueError):
        return None
    if axis.name == "theta":
        half_step = math.pi / axis.size
        coordinate = (_as_theta(label, coordinate) + half_step) % (2 * math.pi) - half_step
    matches = [_nearest(np.asarray(coordinate), nodes) for nodes in _candidates(label, axis)]
    return next((match for match in matches if match is not None), None)


def _counts_rows(label: Label) -> bool:
    """Whether a label gives no more than the order that the values have anyway."""
    coordinate = label.coordinate
    return coordinate is None or coordinate.dtype.kind in "iu" and bool((np.diff(coordinate.ravel()) == 1).all())


def label_of(axis: Axis, labels: Sequence[Label], in_block: bool) -> Label | None:
    """The label that stands for an axis: one with a coordinate before one without, and its very name first."""
    kinds = (axis.name, *_OF_MODULUS * (axis.omega is not None))
    fitting = [label for label in labels
               if (label.name == axis.name != "" if axis.of_cells else meaning(label, in_block) in kinds)]
    fitting.sort(key=lambda label: (label.coordinate is None, label.name != axis.name, meaning(label) != axis.name))
    return fitting[0] if fitting else None


def _along(label: Label, axis: Axis, shape: tuple[int, ...]) -> Indices:
    if label.coordinate is not None and axis.nodes is not None:
        found = _indices(label, axis)
        if found is not None:
            return found
        if axis.of_cells or meaning(label) or not _counts_rows(label):
            kind = f", a {meaning(label)}," if meaning(label) in _OF_MODULUS[:3] and not axis.of_cells else ""
            raise ValueError(
                f"the coordinate {label.name!r}{kind} does not lie on the nodes of {axis.name}, which run from "
                f"{axis.nodes[0]} to {axis.nodes[-1]}; interpolate it to them, as given by `coords`")
    if not axis.of_cells and meaning(label) in _OF_MODULUS:
        raise ValueError(f"the dimension {label.name!r} is not {axis.name}, and has no coordinate; give it one")
    if shape[label.dimensions[0]] != axis.size:
        raise ValueError(f"the dimension {label.name!r} has {shape[label.dimensions[0]]} values, "
                         f"but {axis.name or 'its axis'} has {axis.size}")
    others = [dimension for dimension in range(len(shape)) if dimension != label.dimensions[0]]
    return np.expand_dims(np.arange(axis.size), others)


def _warn_of_position(labels: Sequence[Label], axes: Sequence[Axis]) -> None:
    """Two dimensions whose names say nothing may be in either order. xarray's dim_0 is no name."""
    on_grid = [(label.name, axis.name) for label, axis in zip(labels, axes) if not axis.of_cells]
    if len(on_grid) < 2 or all(re.fullmatch(r"(dim_\d+)?", name) for name, _ in on_grid):
        return
    depth = 1
    while sys._getframe(depth - 1).f_globals.get("__package__") == __package__:
        depth += 1
    given, taken = zip(*on_grid)
    warnings.warn(f"the dimensions {given} name no axes, and are taken by position as {taken}; rename them",
                  WaveKinWarning, stacklevel=depth)


def nodes_of(labels: Sequence[Label], shape: tuple[int, ...], axes: Sequence[Axis]) -> Indices | None:
    """The node of each element of an array, or None if its labels say nothing."""
    in_block = any(axis.of_cells for axis in axes)
    of_values = " ".join(f"{each.name} {each.units} {each.description}" for each in labels if not each.dimensions)
    labels = [label for label in labels if any(shape[dimension] > 1 for dimension in label.dimensions)]
    own = [axis.name for axis in axes if axis.of_cells and axis.name]
    chosen = [label_of(axis, [each for each in labels if axis.of_cells or each.name not in own], in_block)
              for axis in axes]
    if any(label and meaning(label) in ("frequency", "period") for label in chosen) and re.search(
            r"density|variance|efth|hz|/ ?(deg|rad)|(deg(ree)?|rad)\^?-1|m\^?2[ .*]?s", of_values.lower()):
        raise ValueError(f"the values, {of_values.strip()!r}, seem to be a density in frequency, which is not f; "
                         "convert them, and label them anew")
    covered = {dimension for label in chosen if label for dimension in label.dimensions}
    rest = [next(label for label in labels if dimension in label.dimensions)
            for dimension in sorted({each for label in labels for each in label.dimensions} - covered)
            if shape[dimension] > 1]
    free = [at for at, axis in enumerate(axes) if chosen[at] is None and axis.size > 1]
    if not covered and all(_counts_rows(label) and not meaning(label, in_block) for label in rest) and (
            len(rest) != len(axes) or all(label.coordinate is None for label in rest)):
        if tuple(axis.size for axis in axes) == shape:
            _warn_of_position(rest, [axes[at] for at in free])
        return None
    if len(rest) != len(free) or any(meaning(label, in_block) and not (axes[at].of_cells and not axes[at].name)
                                     for label, at in zip(rest, free)):
        raise ValueError(f"the array has the labels {[label.name for label in labels]}, but the axes are "
                         f"{[axis.name for axis in axes]}; select, broadcast, convert or rename them to match")
    for at, label in zip(free, rest):
        chosen[at] = label
    nodes: Indices = np.zeros(shape, np.intp)
    for axis, found in zip(axes, chosen):
        nodes = nodes * axis.size + (_along(found, axis, shape) if found else 0)
    hits = np.bincount(nodes.ravel(), minlength=math.prod(axis.size for axis in axes))
    if (hits != 1).any():
        raise ValueError(f"the coordinates {[label.name for label in chosen if label]} repeat {(hits > 1).sum()} "
                         f"nodes and miss {(hits == 0).sum()}; give each node once")
    _warn_of_position(rest, [axes[at] for at in free])
    return nodes


def numbers_of(value: Any) -> tuple[NDArray[Any], list[Label]]:
    """In a table with a row for each point, a column named f or w holds values and no frequency."""
    return read(value, lambda name: isinstance(name, str) and _bare(name) not in ("f", "w")
                and _name(Label(name, ())) in _NAMES)


def placed(value: Any, axes: Sequence[Axis], kind: type = np.float64) -> tuple[NDArray[Any], Indices | None]:
    """A dense copy in the order of the nodes, and the node of each element if labels gave it.

    One number stands for all nodes, but nothing else is broadcast.
    """
    given, labels = numbers_of(value)
    array: NDArray[Any] = given.astype(kind, order="C", casting="same_kind")
    shape = tuple(axis.size for axis in axes)
    if array.ndim == 0:
        return np.full(shape, array), None
    nodes = nodes_of(labels, array.shape, axes)
    if nodes is not None:
        ordered = np.empty_like(array.ravel())
        ordered[nodes] = array
        return ordered.reshape(shape), nodes
    if array.shape not in (shape, (math.prod(shape),)):
        raise ValueError(f"the array has shape {array.shape}, but {shape} is needed")
    return array, None
