# The paper's first case, and then a medium given as closures.
using Printf
using WaveKin

function start!(solver::Solver)::Solver
    k = solver[:axis]
    return set_values!(solver, [exp(-x^2 - y^2) for x in k, y in k])
end

paper = step!(start!(Solver()), 2016)
@printf("max f = %.3f\n", paper[:max])

waves = start!(Solver(scheme = :conservative, equation = :three_wave,
                      dispersion = k -> k^1.5, kernel = (k1, k2, k3) -> k1 * k2 * k3))
energy = waves[:energy]
advance!(waves, 1)
@printf("energy ratio = %.12f\n", waves[:energy] / energy)
