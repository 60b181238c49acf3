"""The invariants against time."""

from typing import Any

import numpy as np

from stored import Run


def draw_invariants(panel: Any, run: Run) -> None:
    diagnostics = run.file["diagnostics"]
    names = ["energy", "momentum", "action", "entropy"]
    if run.grid not in ("uniform", "polar"):
        names.remove("momentum")  # 0 by symmetry
    in_log_time = len(run.time) > 2 and run.time[-1] > 50 * run.time[1] and run.time[-1] > 2 * run.time[-2]
    for axes, name in zip(panel.subplots(1, len(names)), names):
        parts = ["_" + letter for letter in "xyz"[:run.dim]] if name == "momentum" else [""]
        series = np.array([diagnostics[name + part][:] for part in parts])
        for part, values in zip(parts, series):
            axes.plot(run.time, values, ".-", label=part[1:])
        axes.set(xlabel="$t$", ylabel=name)
        axes.ticklabel_format(useOffset=False, scilimits=(-2, 4))
        if in_log_time:
            decades = np.arange(np.floor(np.log10(run.time[1])), np.log10(run.time[-1]) + 0.01)
            axes.set_xscale("symlog", linthresh=10**decades[0], linscale=1 + len(decades) / 10)
            axes.set(xticks=[0, *10**decades[::1 + len(decades) // 6]], xlim=(0, 1.5 * run.time[-1]))
        # Round-off would otherwise fill the frame, and look like a drift.
        size = abs(series).max()
        if name == "momentum":
            size = max(size, abs(diagnostics["action"][0]) * run.file["spectra/k"][1])
            axes.legend(fontsize="small")
        if 0 < size < np.inf and np.ptp(series) < 1e-6 * size:
            axes.set_ylim(series.min() - 0.05 * size, series.max() + 0.05 * size)
