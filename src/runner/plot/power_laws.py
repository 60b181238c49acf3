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


def draw_power_law(plots: Any, run: Run, k: Any, curves: Any, seen: Any, fluxes: list[tuple[Any, Any]],
                   names: tuple[str, str]) -> None:
    """Log-log curves with the slope of the last, and the same curves over that power of k. A forced f is also
    divided by the root of the flux, which leaves the constant of wavekin-run's summary. Each of the fluxes comes
    with the energy in one unit of what it carries."""
    symbol, quantity = names
    if run.fit_range:
        fitted = (k >= run.fit_range[0]) & (k <= run.fit_range[1]) & (curves[-1] > 0)
        if fitted.sum() < 2:
            raise Refusal("--fit holds fewer than two nodes with a spectrum above 0; widen it")
    else:
        carries = np.any([abs(flux) >= abs(flux).max() / 2 for flux, _ in fluxes], axis=0) | ("source" not in run.file)
        fitted = straightest(k, curves[-1], seen[-1] & carries)
    # With no power law to compensate, the second plot shows where the action or the energy is.
    slope, height = np.polyfit(np.log(k[fitted]), np.log(curves[-1][fitted]), 1) if fitted.any() else \
        (-run.dim if quantity == "f" else -1, 0)
    terms = run.option("collisions", "triads")
    thirds = terms != "triads" and abs(slope - round(3 * slope) / 3) < 0.005
    exponent = round(3 * slope) / 3 if thirds else round(slope, 2)
    root, over = 1.0, ""
    if quantity == "f" and terms != "both" and run.steadily_forced and fitted.any():
        flux = max(fluxes, key=lambda pair: float(abs(pair[0] * pair[1])[fitted].mean()))[0][fitted]
        degree = 2 if terms == "triads" else 3
        if flux.all():
            root, over = (abs(flux)**(1 / degree)).mean(), rf"\,/\,\mathrm{{flux}}^{{1/{degree}}}"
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
    """A row for each axis: the spectrum, the compensated spectrum and the flux, and with quartets that of action."""
    spectra = run.file["spectra"]
    rows = panel.subplots(len(run.axis_names), 3 + ("action_flux" in spectra), squeeze=False)
    for plots, name, ending in zip(rows, run.axis_names, ("", "2")):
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
            fluxes = [(flux[-1], 1)]
            if "action_flux" in spectra:
                action, action_flux = (spectra[part][:][run.chosen] for part in ("action", "action_flux"))
                seen = (means > 0) & (seen | (action * k > 1e-6 * (action * k).max(axis=1, keepdims=True)))
                fluxes.append((action_flux[-1], run.file["omega"][:]))
                plots[3].set_prop_cycle(color=run.colours())
                plots[3].plot(k, action_flux.T)
                plots[3].set(xscale="log", xlim=(k[0], k[-1]), xlabel="$k$", ylabel="action flux along $k$")
            draw_power_law(plots[:2], run, k, means, seen, fluxes, (symbol, "f" if name == "k" else f"E({symbol})"))
            plots[2].set(xscale="log", xlim=(k[0], k[-1]))
        plots[2].set_prop_cycle(color=run.colours())
        plots[2].plot(k, flux.T)
        plots[2].set(xlabel=f"${symbol}$", ylabel=f"energy flux along ${symbol}$")
