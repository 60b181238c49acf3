"""Draw a file written by wavekin-run."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path
from typing import Any, Callable

SYSTEM_PYTHON = "/usr/bin/python3"

# Some cluster file systems have no locks, and wavekin-run never changes a file that is open.
os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")

try:
    from matplotlib.figure import Figure

    from invariants import draw_invariants
    from maps import draw_maps
    from power_laws import draw_log_spectra
    from stored import Refusal, Run, open_run
    from uniform import draw_fields, draw_spectra
except ImportError as missing:
    # Another Python on the PATH does not see the distribution's packages.
    if "WAVEKIN_PLOT_RETRY" not in os.environ and os.path.exists(SYSTEM_PYTHON):
        os.environ["WAVEKIN_PLOT_RETRY"] = "1"
        os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv])
    sys.exit(f"wavekin-plot: {missing}; install python3-h5py and python3-matplotlib")


def figures(run: Run) -> dict[str, tuple[Callable[[Any, Run], None], float, float]]:
    """Each figure's painter, and its width and height in inches."""
    columns = len(run.chosen)
    invariants = (draw_invariants, 12.0, 2.5)
    if run.grid == "uniform":
        return {"fields": (draw_fields, 3.0 * columns, 5.0), "invariants": invariants,
                "spectra": (draw_spectra, 12.0, 3.0)}
    maps = (draw_maps, 3.8 * columns, 6.0) if columns > 1 else (draw_maps, 10.0, 4.0)
    return {**({} if run.grid == "radial" else {"fields": maps}), "invariants": invariants,
            "spectra": (draw_log_spectra, 12.0, 3.3 * len(run.axis_names))}


def draw(run: Run, names: list[str] | None) -> Figure:
    known = figures(run)
    if names and "fields" in names and "fields" not in known:
        raise Refusal("a radial grid has no maps; its f is among the spectra")
    if not names and len(run.time) == 2 and run.label(1) == "steady":
        del known["invariants"]  # there is no history
    painters, widths, heights = zip(*(known[name] for name in names or known))
    figure = Figure(figsize=(max(widths), sum(heights)), constrained_layout=True)
    panels = figure.subfigures(len(painters), 1, height_ratios=heights, squeeze=False)
    for painter, panel in zip(painters, panels.flat):
        painter(panel, run)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(prog="wavekin-plot", description=__doc__)
    parser.add_argument("file", type=Path, metavar="FILE.h5")
    parser.add_argument("-o", "--output", type=Path,
                        help="a .png, .pdf or .svg file (default: FILE.png)")
    parser.add_argument("--times", type=float, nargs="+", metavar="T",
                        help="draw the snapshots nearest these times; inf is the last (default: five, spread out)")
    parser.add_argument("--only", choices=["fields", "invariants", "spectra"], nargs="+",
                        help="draw only these figures")
    parser.add_argument("--fit", type=float, nargs=2, metavar=("LOW", "HIGH"),
                        help="on a log grid, fit slopes between these k (default: the straightest stretch)")
    parser.add_argument("--dpi", type=int, default=100, help="pixels per inch (default: 100)")
    arguments = parser.parse_args()
    try:
        run = open_run(arguments.file, arguments.times)
        run.fit_range = arguments.fit
        output = arguments.output or arguments.file.with_suffix(".png")
        if output.exists() and output.samefile(arguments.file):
            raise Refusal(f"the picture would replace {output}; choose another --output")
        draw(run, arguments.only).savefig(output, dpi=arguments.dpi)
    except (Refusal, OSError, ValueError, KeyError, TypeError, IndexError, RuntimeError) as error:
        sys.exit(f"wavekin-plot: {error}")
    print(f"wrote {output}")


if __name__ == "__main__":
    main()
