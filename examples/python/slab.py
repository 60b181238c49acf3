"""Ripples enter a slab at x = 0, and cascade as they cross it: df/dt + v df/dx = Q[f].

The host moves f by upwind transport, and wavekin collides it. This draws slab.png.
"""

import matplotlib.pyplot as plt  # type: ignore[import]
import numpy as np
import wavekin
from numpy.typing import NDArray

Array = NDArray[np.float64]


def cross(solver: wavekin.Solver, cells: int, steps: int) -> tuple[Array, float]:
    """f[cell, theta, k] at t = 1, and the energy due: that at the start, plus the net flow through the walls."""
    dx, dt = 1 / cells, 1 / steps
    v, energy = solver.velocity_x, solver.omega * solver.volume
    assert v.max() * dt / 2 <= dx, "transport needs more steps for so many cells"
    beam = 10 * np.exp(-(np.log(solver.k / 3) / 0.6)**2) * np.maximum(solver.kx / solver.k, 0)**2
    f = np.zeros((cells + 2, *solver.shape))  # the first and the last stand for the walls
    f[1:-1] = 0.2 * beam
    block = solver.cells(f[1:-1])

    def upwind(time: float, span: float) -> float:
        """One Euler stage, and the energy that it lets in."""
        f[0] = beam * (0.2 + 0.8 * np.tanh(time / 0.2)**2)
        flux = np.maximum(v, 0) * f[:-1] + np.minimum(v, 0) * f[1:]
        f[1:-1] -= span / dx * np.diff(flux, axis=0)
        return span * float(np.sum(energy * (flux[0] - flux[-1])))

    def transport(time: float, span: float) -> float:
        """Heun's method, whose second order the splitting needs."""
        start = f.copy()
        gain = upwind(time, span) + upwind(time + span, span)
        f[:] = (start + f) / 2  # in place, since the block works on this memory
        return gain / 2

    due = 0.2 * float(np.sum(energy * beam))
    for step in range(steps):  # Strang splitting
        due += transport(step * dt, dt / 2)
        block.advance(dt)
        due += transport((step + 0.5) * dt, dt / 2)
    return f[1:-1], due


if __name__ == "__main__":
    solver = wavekin.Solver(grid="polar", medium="capillary", points=40, angles=20, k_min=0.5, k_max=100)
    f, due = cross(solver, cells=32, steps=250)
    k, x = solver.axis, (np.arange(len(f)) + 0.5) / len(f)
    spectra = (f * solver.omega * solver.volume).sum(axis=1)
    print(f"energy in the slab / energy due = {spectra.sum() / len(f) / due:.13f}")

    spectra /= np.log(k[1] / k[0])
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.4), layout="constrained")
    image = left.pcolormesh(x, k, spectra.T.clip(spectra.max() * 1e-3), norm="log", cmap="magma", shading="gouraud")
    left.set(xlabel="x", ylabel="k", yscale="log", title="Ripples cross a slab")
    figure.colorbar(image, label="energy per unit ln k")
    for cell in (0, len(f) // 8, len(f) // 2, -1):
        right.loglog(k, spectra[cell], label=f"x = {x[cell]:.2f}")
    right.set(xlabel="k", ylim=(spectra.max() * 1e-3, spectra.max() * 2), title="Their spectra")
    right.legend()
    figure.savefig("slab.png", dpi=110)
