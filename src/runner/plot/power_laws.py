"""Spectra on the log grids, with their slopes and fluxes."""

from typing import Any

import numpy as np

from stored import SYMBOLS, Refusal, Run


def straightest(k: Any, curve: Any, usable: Any) -> Any:
    """The longest stretch of usable nodes on which the slope of a log-log curve barely changes, if any."""
    slopes = np.where(usable[1:] & usable[:-1], np.diff(np.log(np.where(usable, curve, 1))) / np.diff(np.log(k)),
                      np.nan)
    for slack in (0.005, 0.05, 0.5):
        lengths = [np.argmin(np.append(np.maximum.accumulate(slopes[i:]) - np.minimum.accumulate(slopes[i:]) <= slack,
                                       False)) for i in range(len(slopes))]
        start = int(np.argmax(lengths))
        if k[start + lengths[start]] >= 4 * k[start]:
            return (k >= k[start]) & (k <= k[start + lengths[start]])
    return np.zeros(len(k), bool)


def draw_power_law(plots: Any, run: Run, k: Any, curves: Any, seen: Any, flux: Any, names: tuple[str, str]) -> None:
    """Log-log curves with the slope of the last, and the same curves over that power of k. A forced f is also
    divided by the root of the flux, which leaves the constant of wavekin-run's summary."""
    symbol, quantity = names
    if run.fit_range:
        fitted = (k >= run.fit_range[0]) & (k <= run.fit_range[1]) & (curves[-1] > 0)
        if fitted.sum() < 2:
            raise Refusal("--fit holds fewer than two nodes with a spectrum above 0; widen it")
    else:
        carries = abs(flux) >= abs(flux).max() / 2 if "source" in run.file else True
        fitted = straightest(k, curves[-1], seen[-1] & carries)
    # With no power law to compensate, the second plot shows where the action or the energy is.
    slope, height = np.polyfit(np.log(k[fitted]), np.log(curves[-1][fitted]), 1) if fitted.any() else \
        (-run.dim if quantity == "f" else -1, 0)
    exponent = round(slope, 2)
    root, over = 1.0, ""
    if quantity == "f" and run.steadily_forced and fitted.any() and flux[fitted].all():
        root, over = np.sqrt(abs(flux[fitted])).mean(), r"\,/\,\mathrm{flux}^{1/2}"
    for axes, power, unit in zip(plots, (0, exponent), (1, root)):
        for snapshot, curve, colour in zip(run.chosen, np.where(seen, curves, np.nan), run.colours()):
            axes.plot(k, curve * k**-power / unit, color=colour, label=run.label(snapshot))
        axes.set(xscale="log", xlim=(k[0], k[-1]), xlabel=f"${symbol}$",
                 ylabel=rf"${quantity}\,{symbol}^{{{-power:.4g}}}{over}$" if power else f"${quantity}$")
        if seen.any():
            axes.set_yscale("log")
    if fitted.any():
        wobble = np.ptp(np.diff(np.log(curves[-1][fitted])) / np.diff(np.log(k[fitted]))) / 2
        digits = 3 if wobble < 0.01 else 2
        plots[0].plot(k[fitted], 5 * np.exp(height) * k[fitted]**slope, "--", color="crimson",
                      label=f"slope {slope:.{digits}f} ± {max(wobble, 1e-3):.{digits}f}")
        compensated = curves[-1] * k**-exponent / root
        level = compensated[fitted].mean()
        plots[1].plot(k[fitted], np.full(fitted.sum(), level), "--", color="crimson", label=f"fit: {level:.4g}")
        plots[1].set_ylim(level / 100, 3 * compensated[seen[-1] | fitted].max())
        plots[1].legend(handles=plots[1].lines[-1:], fontsize="small")
    plots[0].legend(fontsize="small", title=None if fitted.any() else "no power law", title_fontsize="small")


def draw_log_spectra(panel: Any, run: Run) -> None:
    """A row for each axis: the spectrum, the compensated spectrum and the flux."""
    spectra = run.file["spectra"]
    for plots, name, ending in zip(panel.subplots(len(run.axis_names), 3, squeeze=False), run.axis_names, ("", "2")):
        k, symbol = run.file[name][:], SYMBOLS[name]
        energy, flux = (np.array([spectra[part + ending][i] for i in run.chosen]) for part in ("energy", "flux"))
        if name == "theta":
            k = np.angle(np.exp(1j * k))
            order = np.argsort(k)
            k = k[order]
            flux = (flux - flux.mean(axis=1, keepdims=True))[:, order]  # round a circle, up to a constant
            for axes, curves, label in zip(plots, (energy, [spectra["action2"][i] for i in run.chosen]), "EN"):
                axes.set_prop_cycle(color=run.colours())
                axes.plot(k, np.array(curves).T[order])
                axes.set(xlabel=f"${symbol}$", ylabel=f"${label}({symbol})$")
        else:
            seen = energy * k > 1e-6 * np.maximum((energy * k).max(axis=1, keepdims=True), 0)
            means = np.array([run.file["f"][i].reshape(-1, len(k)).mean(axis=0) for i in run.chosen]) \
                if name == "k" else energy
            draw_power_law(plots[:2], run, k, means, seen, flux[-1], (symbol, "f" if name == "k" else f"E({symbol})"))
            plots[2].set(xscale="log", xlim=(k[0], k[-1]))
        plots[2].set_prop_cycle(color=run.colours())
        plots[2].plot(k, flux.T)
        plots[2].set(xlabel=f"${symbol}$", ylabel=f"energy flux along ${symbol}$")
