"""Fields and spectra on the uniform grid."""

from typing import Any

import numpy as np
from matplotlib import ticker

from stored import Run


def central_section(array: Any) -> Any:
    return array[len(array) // 2] if array.ndim == 3 else array


def show_plane(axes: Any, plane: Any, axis: Any, symbol: str, **style: Any) -> None:
    half_cell = (axis[1] - axis[0]) / 2
    image = axes.imshow(plane, origin="lower", interpolation="nearest",
                        extent=[axis[0] - half_cell, axis[-1] + half_cell] * 2, **style)
    axes.set(xlabel=f"${symbol}_x$", ylabel=f"${symbol}_y$")
    bar = axes.figure.colorbar(image, cax=axes.inset_axes([1.03, 0, 0.05, 1]))
    bar.formatter.set_powerlimits((-2, 3))
    bar.ax.yaxis.set_offset_position("left")


def draw_fields(panel: Any, run: Run) -> None:
    """The paper's figure: ln|a_n| above, and f below."""
    axis = run.file["axis"][:]
    modes = np.arange(len(axis)) - len(axis) // 2
    grid = panel.subplots(2, len(run.chosen), squeeze=False)
    for (above, below), snapshot in zip(grid.T, run.chosen):
        f = run.file["f"][snapshot]
        coefficients = np.fft.fftshift(np.fft.fftn(f / f.size))
        show_plane(above, np.log(abs(central_section(coefficients)) + 1e-14), modes, "n")
        above.set_title(rf"$\ln|a_n|$, {run.label(snapshot)}", fontsize="medium")
        section = central_section(f)
        reach = abs(section).max()
        signed = section.min() < -0.05 * reach
        style = {"cmap": "RdBu_r", "vmin": -reach, "vmax": reach} if signed else {"cmap": "magma"}
        show_plane(below, section, axis, "k", **style)
        below.set_title(f"$f$, max {f.max():.4g}", fontsize="medium")
    if run.dim == 3:
        panel.suptitle("central sections, $n_z = 0$ and $k_z = 0$", fontsize="medium")


def draw_spectra(panel: Any, run: Run) -> None:
    spectra = run.file["spectra"]
    k = spectra["k"][:]
    # Further out, the grid holds only parts of a shell.
    inside = (k > 0) & (k < max(run.file["axis"][-1] - k[1] / 2, 2.5 * k[1]))
    plots = panel.subplots(1, 3)
    for axes, name in zip(plots, ["action", "energy", "flux"]):
        curves = np.array([spectra[name][snapshot][inside] for snapshot in run.chosen])
        drawn = np.isfinite(curves) & ((curves > 0) | (name == "flux"))
        for snapshot, curve, colour in zip(run.chosen, np.where(drawn, curves, np.nan), run.colours()):
            axes.plot(k[inside], curve, color=colour, label=run.label(snapshot))
        axes.set(xscale="log", xlim=(k[1], k[inside][-1] * 1.1), xlabel="$k$",
                 ylabel="energy flux" if name == "flux" else f"{name} per unit $k$")
        axes.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter(ticker.NullFormatter())
        if name != "flux" and drawn.any():
            top = curves[drawn].max()
            axes.set(yscale="log", ylim=(max(curves[drawn].min() / 2, top * 1e-8), 2 * top))
    plots[0].legend(fontsize="small")
