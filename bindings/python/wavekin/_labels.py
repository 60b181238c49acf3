"""What an array of NumPy, xarray, pandas, h5py or netCDF4 says about itself. None but NumPy is imported."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Label(NamedTuple):
    """A name along some dimensions of an array. Its coordinate, if it has one, broadcasts against the array.

    A label along no dimension is that of the values.
    """

    name: str
    dimensions: tuple[int, ...]
    coordinate: NDArray[Any] | None = None
    units: str = ""
    description: str = ""
    titles: tuple[str, ...] = ()  # the standard and the long name, which together are the description


def is_a(value: object, module: str, kind: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), kind, ()))


def _text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else "" if value is None else str(value)


def _label(name: object, dimensions: tuple[int, ...], rank: int, coordinate: Any, attributes: Any = None) -> Label:
    if coordinate is not None:
        others = [dimension for dimension in range(rank) if dimension not in dimensions]
        coordinate = np.expand_dims(np.asarray(coordinate).transpose(np.argsort(dimensions)), others)
    units, *names = (_text((attributes or {}).get(key)) for key in ("units", "standard_name", "long_name"))
    return Label(_text(name), dimensions, coordinate, units, " ".join(names).lower(), tuple(names))


def labels_of_xarray(array: Any) -> list[Label]:
    """The dimensions come first, and then the other coordinates."""
    coordinates = getattr(array, "coords", {})
    labels = [Label(_text(name), (at,)) for at, name in enumerate(array.dims)]
    for name, given in coordinates.items():
        label = _label(name, array.get_axis_num(given.dims), array.ndim, given.values, given.attrs)
        if name in array.dims:
            labels[label.dimensions[0]] = label
        elif given.dims:
            labels.append(label)
    return labels


def _of_pandas(table: Any, is_axis: Any) -> tuple[Any, list[Label]]:
    if table.ndim == 2 and (axes := [name for name in table.columns if is_axis(name)]):  # a row for each point
        table = table.set_index(axes, append=any(table.index.names))
    if table.ndim == 2 and table.shape[1] == 1:
        table = table.iloc[:, 0]
    labels = [_label(name, (at,), table.ndim, index.get_level_values(level))
              for at, index in enumerate(table.axes) for level, name in enumerate(index.names)]
    labels.append(Label(_text(table.name) if table.ndim == 1 else "", ()))
    gaps = table.isna().to_numpy()
    return np.ma.masked_array(table.fillna(0).to_numpy().tolist(), gaps), labels  # type: ignore[no-untyped-call]


def _of_h5py(dataset: Any) -> list[Label]:
    return [_label(dimension[0].name.split("/")[-1], (at,), dataset.ndim, _scale(dimension[0]), dimension[0].attrs)
            if len(dimension) else Label(dimension.label, (at,)) for at, dimension in enumerate(dataset.dims)]


def _scale(scale: Any) -> Any:
    """NetCDF stores a dimension that has no coordinate as a scale of zeros."""
    return None if "not a netCDF variable" in _text(scale.attrs.get("NAME")) else scale[()]


def _of_netcdf(variable: Any) -> list[Label]:
    scales = [(dimension.name, dimension.group().variables.get(dimension.name)) for dimension in variable.get_dims()]
    return [Label(name, (at,)) if scale is None else _label(name, (at,), variable.ndim, scale[:], vars(scale))
            for at, (name, scale) in enumerate(scales)]


def _unpacked(stored: NDArray[Any], attributes: Mapping[str, Any], undone: Mapping[str, Any]) -> Any:
    """The CF conventions' packing and gaps. `undone` is the packing that xarray has undone, leaving the valid range."""
    def signless(numbers: Any) -> Any:
        numbers = np.asarray(numbers)
        unsigned = _text({**undone, **attributes}.get("_Unsigned")).lower() == "true" and numbers.dtype.kind == "i"
        return numbers.astype(numbers.dtype.str.replace("i", "u")) if unsigned else numbers

    def scaled(numbers: Any, by: Mapping[str, Any]) -> Any:
        return numbers * np.squeeze(by.get("scale_factor", 1.0)).item() + np.squeeze(by.get("add_offset", 0.0)).item()

    stored = signless(stored)
    gaps = np.zeros(stored.shape, bool)
    for key in {"_FillValue", "missing_value"} & set(attributes):
        gaps |= np.isin(stored, signless(attributes[key]).astype(stored.dtype))
    limits = attributes.get("valid_range", (attributes.get("valid_min", -np.inf), attributes.get("valid_max", np.inf)))
    for side, limit in zip((-1, 1), map(signless, limits)):
        if limit.dtype.kind in "iu" and "scale_factor" in undone:  # half a step of slack, for the rounding
            gaps |= side * (stored - scaled(limit + side / 2, undone)) * undone["scale_factor"] > 0
        elif stored.dtype.kind in "iuf":
            gaps |= stored < limit if side < 0 else stored > limit
    if {"scale_factor", "add_offset"} & set(attributes):
        stored = scaled(stored.astype(float), attributes)
    return np.ma.masked_array(stored, gaps)  # type: ignore[no-untyped-call]


def _with_masks(value: Any) -> Any:
    """np.asarray drops the masks of arrays within lists."""
    if isinstance(value, (list, tuple)) and any(isinstance(row, (list, tuple, np.ma.MaskedArray)) for row in value):
        return np.ma.stack([_with_masks(row) for row in value])
    return np.asanyarray(value)


def read(value: Any, is_axis: Any) -> tuple[NDArray[Any], list[Label]]:
    """The numbers and their labels. `is_axis(name)` tells which columns of a table are coordinates."""
    labels: list[Label] = []
    if is_a(value, "xarray", "Dataset"):
        raise TypeError(f"a Dataset is not an array; pick one of its variables {list(value.data_vars)}")
    if is_a(value, "xarray", "DataArray") or is_a(value, "xarray", "Variable"):
        labels = [*labels_of_xarray(value), _label(getattr(value, "name", ""), (), 0, None, value.attrs)]
        value = _unpacked(value.values, value.attrs, value.encoding)
    elif is_a(value, "pandas", "Series") or is_a(value, "pandas", "DataFrame"):
        value, labels = _of_pandas(value, is_axis)
    elif is_a(value, "h5py", "Dataset"):
        labels = [*_of_h5py(value), _label("", (), 0, None, value.attrs)]
        value = _unpacked(value[()], dict(value.attrs), {})
    elif is_a(value, "netCDF4", "Variable"):
        value, labels = value[...], [*_of_netcdf(value), _label("", (), 0, None, vars(value))]
    value = _with_masks(value)
    gaps = np.ma.getmask(value)  # type: ignore[no-untyped-call]
    if np.any(gaps):
        raise ValueError(f"the array has masked or missing values, the first at {np.argwhere(gaps)[0].tolist()}; "
                         "fill them")
    return np.asarray(value), labels
