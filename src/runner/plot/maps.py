"""Maps on a log grid of two axes."""

from typing import Any

import numpy as np
from matplotlib import colors

from stored import SYMBOLS, Run


def draw_maps(panel: Any, run: Run) -> None:
    """f above, and below the energy that collisions bring per unit time and unit area of the map."""
    names = run.axis_names
    first, second = (run.file[name][:] for name in names)
    polar = run.grid == "polar"
    cell = np.log(first[1] / first[0]) * (second[1] if polar else np.log(second[1] / second[0]))
    fields = np.array([run.file["f"][snapshot] for snapshot in run.chosen])
    weight = run.file["omega"][:] * run.file["volume"][:] / cell
    top = fields.max() if fields.max() > 0 else 1.0
    # Down to the faintest node that holds energy worth seeing.
    bottom = min(fields[fields * weight >= 1e-5 * (fields * weight).max()].min() or top, top / 100)
    side_by_side = len(run.chosen) == 1
    grid = panel.subplots(*((1, 2) if side_by_side else (2, len(run.chosen))),
                          subplot_kw={"projection": "polar"} if polar else {}).reshape(2, -1)

    def show(axes: Any, values: Any, title: str, **style: Any) -> Any:
        if polar:
            image = axes.pcolormesh(second, np.log10(first), values.T, shading="nearest", rasterized=True, **style)
            decades = np.arange(np.ceil(np.log10(first[0])), np.log10(first[-1]))[-3:]
            axes.set_rgrids(decades, [f"{10**power:g}" for power in decades], angle=135, color="grey")
            axes.set_thetagrids([0, 90, 180, 270], ["$k_x$", "", "", "$-k_y$"])
            axes.grid(alpha=0.3)
        else:
            edges = [np.sqrt(np.append(k[0], k) * np.append(k, k[-1])) for k in (first, second)]
            image = axes.pcolormesh(*edges, values, rasterized=True, **style)
            axes.set(xscale="log", yscale="log", xlabel=f"${SYMBOLS[names[0]]}$", ylabel=f"${SYMBOLS[names[1]]}$")
        axes.set_title(title, fontsize="medium")
        return image

    for (above, below), snapshot, f in zip(grid.T, run.chosen, fields):
        if polar:
            above.grid(False)
            below.grid(False)
        image = show(above, np.maximum(abs(f), bottom), f"$f$, {run.label(snapshot)}", cmap="magma",
                     norm=colors.LogNorm(bottom, top))
        rows, columns = np.nonzero(f < -bottom)
        if rows.size:
            places = (second[rows], np.log10(first[columns])) if polar else (first[columns], second[rows])
            above.plot(*places, ".", color="cyan", markersize=3, label="$f < 0$, drawn as $|f|$")
            above.legend(fontsize="small", loc="upper left")
        transfer = weight * run.file["collision"][snapshot]
        decade = 10**np.floor(np.log10(abs(transfer).max() or 1))
        reach = max(abs(transfer).max(), decade)
        panel.colorbar(show(below, transfer, "energy transfer", cmap="RdBu_r",
                            norm=colors.SymLogNorm(decade / 100, vmin=-reach, vmax=reach, base=10)),
                       ax=below, ticks=decade * np.array([-1, -0.1, -0.01, 0, 0.01, 0.1, 1]))
        panel.colorbar(image, ax=above)
