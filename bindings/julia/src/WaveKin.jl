"""
The 3-wave and 4-wave kinetic and C12 quantum Boltzmann equations in 2D and 3D, through `libwavekin`.

    solver = Solver(points = 64)
    k = solver[:axis]
    set_values!(solver, [exp(-x^2 - y^2) for x in k, y in k])
    step!(solver, 2016)
    solver[:max]

The library is the file named by `WAVEKIN_LIBRARY`, or else the one on the loader's path, or else
the one that `pkg-config wavekin` reports.
"""
module WaveKin

using Libdl

export Solver, WaveKinError, step!, advance!, set_values!, coeffs, set_coeffs!, collision, collision!
export settle!, set_forcing!, jacobian, jacobian!, Cells

include("library.jl")
include("callbacks.jl")
include("options.jl")
include("solver.jl")
include("layout.jl")
include("cells.jl")

end
