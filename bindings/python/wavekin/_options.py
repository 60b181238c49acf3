"""Keyword arguments as a wk_options, which lives only while a solver is made."""

from __future__ import annotations

import contextlib
import itertools
import math
import numbers
from collections.abc import Callable, Iterator
from ctypes import byref, c_int64, c_void_p
from typing import Any, NamedTuple

from ._library import (DISPERSION, KERNEL, QUARTET_KERNEL, VECTOR_DISPERSION, VECTOR_KERNEL, c_integer, c_text, check,
                       library)
from ._shield import Shield

# The setter and the type of each keyword that takes a function.
_FUNCTIONS = {
    "dispersion": ("wk_options_set_dispersion", DISPERSION),
    "kernel": ("wk_options_set_kernel", KERNEL),
    "quartet_kernel": ("wk_options_set_quartet_kernel", QUARTET_KERNEL),
    "vector_dispersion": ("wk_options_set_vector_dispersion", VECTOR_DISPERSION),
    "vector_kernel": ("wk_options_set_vector_kernel", VECTOR_KERNEL),
}


class Option(NamedTuple):
    """A row of the library's table of options."""

    name: str
    type: str
    default: str
    range: str
    meaning: str


def options() -> dict[str, Option]:
    """Every option that the library knows, by its name."""
    info = library().wk_option_info
    known = itertools.takewhile(lambda index: info(index, b"name"), itertools.count())
    rows = [Option(*(info(index, field.encode()).decode() for field in Option._fields)) for index in known]
    return {row.name: row for row in rows}


def _set_value(handle: c_void_p, name: str, value: object) -> None:
    if isinstance(value, str):
        check(library().wk_options_set_string(handle, c_text(name), c_text(value)))
    elif isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} takes a number or a name, not {value!r}")
    elif isinstance(value, numbers.Integral):
        check(library().wk_options_set_int(handle, c_text(name), c_integer(value)))
    else:
        check(library().wk_options_set_real(handle, c_text(name), float(value)))


def _set_function(handle: c_void_p, name: str, function: Callable[..., float], shield: Shield) -> object:
    """Returns the callback, which must outlive the options."""
    dim = c_int64()
    check(library().wk_options_get_int(handle, b"dim", byref(dim)))
    vectors = name.startswith("vector_")

    def call(*arguments: Any) -> float:
        legs = arguments[:-1]
        if vectors:
            legs = tuple(tuple(leg[:dim.value]) for leg in legs)
        return shield.run(lambda: float(function(*legs)), math.nan)

    setter, kind = _FUNCTIONS[name]
    callback = kind(call)
    check(getattr(library(), setter)(handle, callback, None))
    return callback


@contextlib.contextmanager
def c_options(text: str, keywords: dict[str, Any], shield: Shield) -> Iterator[c_void_p]:
    functions = {name: value for name, value in keywords.items() if name.lower() in _FUNCTIONS and callable(value)}
    handle = c_void_p()
    check(library().wk_options_create(byref(handle)))
    try:
        check(library().wk_options_parse(handle, c_text(text)))
        for name, value in keywords.items():
            if name not in functions:
                _set_value(handle, name, value)
        callbacks = [_set_function(handle, name.lower(), function, shield) for name, function in functions.items()]
        yield handle
        del callbacks
    finally:
        library().wk_options_destroy(handle)
