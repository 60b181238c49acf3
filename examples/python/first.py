"""The paper's 2D quantum Boltzmann case."""

import numpy as np
import wavekin

solver = wavekin.Solver(points=64)
solver.values = np.exp(-solver.k**2)
solver.advance(1.008)
print(f"max f = {solver.values.max():.3f}")
