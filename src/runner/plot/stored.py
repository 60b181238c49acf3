"""A file written by wavekin-run."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from matplotlib import cm

FORMAT_VERSION = 3
SYMBOLS = {"k": "k", "kx": "k_x", "ky": "k_y", "kh": "k_h", "kz": "k_z", "theta": r"\theta"}


class Refusal(Exception):
    """Bad input, with a message for the user."""


@dataclass
class Run:
    """An open file, and the snapshots chosen from it."""

    file: h5py.File
    time: Any
    chosen: list[int]
    fit_range: list[float] | None = None

    def option(self, name: str, otherwise: str) -> str:
        found = re.search(rf"^{name} = (\w+)", str(self.file.attrs.get("options")), re.M)
        return found[1] if found else otherwise

    @property
    def grid(self) -> str:
        return self.option("grid", "uniform")

    @property
    def dim(self) -> int:
        return int(self.option("dim", str(self.file["f"].ndim - 1)))

    @property
    def axis_names(self) -> list[str]:
        """Of a log grid, the first axis first."""
        return [dimension[0].name[1:] for dimension in list(self.file["f"].dims)[:0:-1]]

    @property
    def steadily_forced(self) -> bool:
        return all(term in self.file and self.file[term].ndim < self.file["f"].ndim for term in ("source", "damping"))

    def colours(self) -> Any:
        """On a log grid the last curve matters most, and is the darkest."""
        return cm.viridis(np.linspace(0, 0.9, len(self.chosen)))[::1 if self.grid == "uniform" else -1]

    def label(self, snapshot: int) -> str:
        if self.grid != "uniform" and self.steadily_forced:
            gain, loss = self.file["source"][:], self.file["damping"][:] * self.file["f"][snapshot]
            weight = self.file["omega"][:] * self.file["volume"][:]
            if (weight * abs(self.file["collision"][snapshot] + gain - loss)).sum() < 1e-5 * (weight * gain).sum():
                return "steady"
        return f"t = {self.time[snapshot]:.{6 if self.grid == 'uniform' else 4}g}"


def open_run(path: Path, times: list[float] | None) -> Run:
    if not path.is_file():
        raise Refusal(f"{path} is not a file")
    if not h5py.is_hdf5(path):
        raise Refusal(f"{path} is not HDF5; pass the --output of wavekin-run")
    file = h5py.File(path, "r")
    if str(file.attrs.get("format")) != "wavekin-run":
        raise Refusal(f"{path} was not written by wavekin-run")
    if file.attrs["format_version"] > FORMAT_VERSION:
        raise Refusal(f"{path} has a newer format; update wavekin-plot")
    time = file["time"][:]
    if times is None:
        first = int(len(time) > 1 and "volume" in file and not file["f"][0].any())  # 0 has no logarithm
        spread = np.linspace(first, len(time) - 1, min(5, len(time) - first))
        return Run(file, time, [int(round(i)) for i in spread])
    times = [time[-1] if wanted == np.inf else wanted for wanted in times]
    for wanted in times:
        if not 0 <= wanted <= time[-1] * (1 + 1e-3):
            raise Refusal(f"time {wanted:g} is outside this run, which spans 0 to {time[-1]:g}")
    return Run(file, time, [int(np.argmin(abs(time - wanted))) for wanted in times])
