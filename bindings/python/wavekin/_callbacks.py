"""Python functions as C callbacks."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._library import FORCING, HOOK, REDUCE, WK_REDUCE_MAX, WK_REDUCE_SUM, check, library
from ._shield import Shield

Forcing = Callable[[float, NDArray[np.float64], NDArray[np.float64]], object]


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
            shield.keep(exception)
            return 1
        return 0
    return REDUCE(call)


def forcing_callback(forcing: Forcing, shape: tuple[int, ...], shield: Shield) -> Any:
    """The function works on copies, so that it may keep them."""
    def force(time: float, *pointers: Any) -> object:
        terms = [np.ctypeslib.as_array(pointer, shape) for pointer in pointers]
        source, damping = (term.copy() for term in terms)
        result = forcing(time, source, damping)
        terms[0][...], terms[1][...] = source, damping
        if result is source or result is damping:
            return False
        if result is not None and not isinstance(result, (int, np.bool_, np.integer)):
            raise TypeError("forcing must change source and damping in place, and return None, or True to stop")
        return result

    return FORCING(lambda time, source, damping, *_: shield.asks_to_stop(lambda: force(time, source, damping)))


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
