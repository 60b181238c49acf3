"""The 3-wave and 4-wave kinetic and C12 quantum Boltzmann equations in 2D and 3D, through libwavekin.

    solver = wavekin.Solver(points=64)
    solver.values = np.exp(-solver.k**2)
    solver.advance(1.008)
    print(solver.values.max(), solver.energy)

The library is the file named by WAVEKIN_LIBRARY, or else the one on the loader's path, or else the one that
`pkg-config wavekin` reports.
"""

from ._callbacks import Ranks, set_fftw_lock
from ._cells import Cells
from ._library import Status, WaveKinError, WaveKinWarning, version
from ._options import Option, options
from ._solver import Solver

__all__ = ["Cells", "Option", "Ranks", "Solver", "Status", "WaveKinError", "WaveKinWarning", "options",
           "set_fftw_lock", "version"]
