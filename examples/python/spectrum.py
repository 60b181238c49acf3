"""The Kolmogorov-Zakharov spectrum of capillary waves, over five decades."""

import numpy as np
import wavekin

solver = wavekin.Solver(grid="radial", medium="capillary", k_min=1, k_max=1e5)
k = solver.k
solver.source = np.exp(-(np.log(k / 5) / 0.3)**2)
solver.damping = 5 * (2 / k)**8 + 1700 * (k / 30000)**6
solver.settle()

inertial = (k > 100) & (k < 1000)
print(f"slope = {np.polyfit(np.log(k[inertial]), np.log(solver.values[inertial]), 1)[0]:.4f}")
