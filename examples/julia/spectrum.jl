# The Kolmogorov-Zakharov spectrum of capillary waves, over five decades.
using Printf
using WaveKin

solver = Solver(grid = :radial, medium = :capillary, k_min = 1, k_max = 1e5)
k = solver[:k]
solver[:source] = @. exp(-(log(k / 5) / 0.3)^2)
solver[:damping] = @. 5 * (2 / k)^8 + 1700 * (k / 30000)^6
f = values(settle!(solver))

low, high = searchsortedfirst(k, 100), searchsortedfirst(k, 1000)
@printf("slope = %.4f\n", log(f[high] / f[low]) / log(k[high] / k[low]))
@printf("constant = %.3f\n", f[low] * k[low]^4.25 / sqrt(solver[:energy_flux][low]))
