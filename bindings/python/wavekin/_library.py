"""Finding the library, its functions, its constants and its errors."""

from __future__ import annotations

import ctypes
import enum
import functools
import os
import shutil
import subprocess
import sys
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_double, c_int32, c_int64, c_void_p
from typing import Any

FILE_NAME = "libwavekin.1.dylib" if sys.platform == "darwin" else "libwavekin.so.1"


class Status(enum.IntEnum):
    """The library's status codes. Their numbers never change."""

    WK_OK = 0
    WK_ERR_ARGUMENT = 1
    WK_ERR_NAME = 2
    WK_ERR_VALUE = 3
    WK_ERR_SYNTAX = 4
    WK_ERR_CONFLICT = 5
    WK_ERR_MEMORY = 6
    WK_ERR_MODEL = 7
    WK_ERR_DIVERGED = 8
    WK_ERR_STEP_SIZE = 9
    WK_STOPPED = 10
    WK_ERR_FFTW = 11
    WK_ERR_COMM = 12
    WK_ERR_INTERNAL = 13
    WK_ERR_UNSTEADY = 14


WK_REDUCE_SUM = 0
WK_REDUCE_MAX = 1


class WaveKinError(Exception):
    """A failure in the library. `status` equals a member of Status, unless the library is newer than this package."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(status, message)
        self.status = next((known for known in Status if known == status), status)
        self.message = message

    def __str__(self) -> str:
        return self.message


class WaveKinWarning(UserWarning):
    """A reason to doubt a result, with its cure."""


DOUBLES = POINTER(c_double)
DISPERSION = CFUNCTYPE(c_double, c_double, c_void_p)
KERNEL = CFUNCTYPE(c_double, c_double, c_double, c_double, c_void_p)
QUARTET_KERNEL = CFUNCTYPE(c_double, c_double, c_double, c_double, c_double, c_void_p)
VECTOR_DISPERSION = CFUNCTYPE(c_double, DOUBLES, c_void_p)
VECTOR_KERNEL = CFUNCTYPE(c_double, DOUBLES, DOUBLES, DOUBLES, c_void_p)
PROGRESS = CFUNCTYPE(c_int32, c_double, c_void_p)
FORCING = CFUNCTYPE(c_int32, c_double, DOUBLES, DOUBLES, c_int64, c_void_p)
HOOK = CFUNCTYPE(None, c_void_p)
REDUCE = CFUNCTYPE(c_int32, DOUBLES, c_int64, c_int32, c_void_p)

# Each function's result, and then its arguments. Handles, callbacks and arrays are plain pointers.
_PROTOTYPES: dict[str, tuple[Any, ...]] = {
    "wk_last_error": (c_char_p,),
    "wk_version": (c_char_p,),
    "wk_options_create": (c_int32, c_void_p),
    "wk_options_set_int": (c_int32, c_void_p, c_char_p, c_int64),
    "wk_options_set_real": (c_int32, c_void_p, c_char_p, c_double),
    "wk_options_set_string": (c_int32, c_void_p, c_char_p, c_char_p),
    "wk_options_parse": (c_int32, c_void_p, c_char_p),
    "wk_options_get_int": (c_int32, c_void_p, c_char_p, c_void_p),
    "wk_options_set_dispersion": (c_int32, c_void_p, c_void_p, c_void_p),
    "wk_options_set_kernel": (c_int32, c_void_p, c_void_p, c_void_p),
    "wk_options_set_vector_dispersion": (c_int32, c_void_p, c_void_p, c_void_p),
    "wk_options_set_vector_kernel": (c_int32, c_void_p, c_void_p, c_void_p),
    "wk_options_set_quartet_kernel": (c_int32, c_void_p, c_void_p, c_void_p),
    "wk_options_destroy": (None, c_void_p),
    "wk_option_info": (c_char_p, c_int64, c_char_p),
    "wk_create": (c_int32, c_void_p, c_void_p),
    "wk_step": (c_int32, c_void_p, c_int64),
    "wk_advance": (c_int32, c_void_p, c_double),
    "wk_settle": (c_int32, c_void_p, c_double),
    "wk_set_progress": (c_int32, c_void_p, c_void_p, c_void_p),
    "wk_set_forcing": (c_int32, c_void_p, c_void_p, c_void_p),
    "wk_collision": (c_int32, c_void_p, c_void_p, c_void_p, c_int64),
    "wk_jacobian": (c_int32, c_void_p, c_void_p, c_void_p, c_int64),
    "wk_destroy": (None, c_void_p),
    "wk_set_values": (c_int32, c_void_p, c_void_p, c_int64),
    "wk_get_values": (c_int32, c_void_p, c_void_p, c_int64),
    "wk_set_coeffs": (c_int32, c_void_p, c_void_p, c_int64),
    "wk_get_coeffs": (c_int32, c_void_p, c_void_p, c_int64),
    "wk_get_int": (c_int32, c_void_p, c_char_p, c_void_p),
    "wk_get_real": (c_int32, c_void_p, c_char_p, c_void_p),
    "wk_get_string": (c_int32, c_void_p, c_char_p, c_char_p, c_int64),
    "wk_set_real": (c_int32, c_void_p, c_char_p, c_double),
    "wk_get_array_size": (c_int32, c_void_p, c_char_p, c_void_p),
    "wk_get_array": (c_int32, c_void_p, c_char_p, c_void_p, c_int64),
    "wk_set_array": (c_int32, c_void_p, c_char_p, c_void_p, c_int64),
    "wk_cells_create": (c_int32, c_void_p, c_int64, c_int64, c_int64, c_void_p),
    "wk_cells_collision": (c_int32, c_void_p, c_void_p, c_void_p, c_void_p),
    "wk_cells_advance": (c_int32, c_void_p, c_void_p, c_double),
    "wk_cells_settle": (c_int32, c_void_p, c_void_p, c_double),
    "wk_cells_set_progress": (c_int32, c_void_p, c_void_p, c_void_p),
    "wk_cells_set_array": (c_int32, c_void_p, c_char_p, c_void_p, c_int64),
    "wk_cells_get_array": (c_int32, c_void_p, c_char_p, c_void_p, c_int64),
    "wk_cells_get_int": (c_int32, c_void_p, c_char_p, c_void_p),
    "wk_cells_warnings": (c_int32, c_void_p, c_void_p, c_char_p, c_int64),
    "wk_cells_destroy": (None, c_void_p),
    "wk_set_fftw_lock": (c_int32, c_void_p, c_void_p, c_void_p),
    "wk_create_distributed": (c_int32, c_void_p, c_int64, c_int64, c_void_p, c_void_p, c_void_p, c_void_p),
}


def _open() -> ctypes.CDLL:
    if os.environ.get("WAVEKIN_LIBRARY"):
        return ctypes.CDLL(os.environ["WAVEKIN_LIBRARY"])
    try:
        return ctypes.CDLL(FILE_NAME)
    except OSError as error:
        if shutil.which("pkg-config"):
            found = subprocess.run(["pkg-config", "--variable=libdir", "wavekin"], capture_output=True, check=False)
            if found.returncode == 0:
                folder = os.fsdecode(found.stdout).strip().replace("\\ ", " ")
                return ctypes.CDLL(os.path.join(folder, FILE_NAME))
        raise OSError(f"{error}; set WAVEKIN_LIBRARY to the path of {FILE_NAME}, or add its folder to "
                      "LD_LIBRARY_PATH, or add that of wavekin.pc to PKG_CONFIG_PATH") from None


@functools.cache
def library() -> ctypes.CDLL:
    """Loaded on first use, so that the package imports without it."""
    loaded = _open()
    for name, (result, *arguments) in _PROTOTYPES.items():
        if not hasattr(loaded, name):
            raise OSError(f"{loaded._name} has no {name}; use a libwavekin as new as this package")
        function = getattr(loaded, name)
        function.restype, function.argtypes = result, arguments
    return loaded


def check(status: int) -> None:
    if status != Status.WK_OK:
        raise WaveKinError(status, library().wk_last_error().decode(errors="replace"))


def c_text(text: str) -> bytes:
    if "\0" in text:
        raise ValueError(f"{text!r} holds a zero byte, at which the library would stop reading")
    return text.encode()


def c_integer(value: Any) -> c_int64:
    converted = c_int64(value)
    if converted.value != value:
        raise OverflowError(f"{value} does not fit in 64 bits")
    return converted


def version() -> str:
    """The version of the library that is loaded."""
    return str(library().wk_version().decode())
