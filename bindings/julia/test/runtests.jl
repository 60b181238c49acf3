using Test
using WaveKin
using WaveKin: WK_ERR_NAME, WK_ERR_DIVERGED, WK_ERR_MODEL

sample(f, solver) = [f(k...) for k in Iterators.product(ntuple(_ -> solver[:axis], solver[:dim])...)]
lopsided(x, y, z = 0.0) = exp(-(x - 0.7)^2 - (0.8y + 0.3)^2 - (1.2z - 0.2)^2)
started(; options...) = (solver = Solver(; options...); set_values!(solver, sample(lopsided, solver)))

function failure(action)
    try
        action()
    catch exception
        return exception
    end
end

@testset "WaveKin" begin
    @testset "the paper's first case" begin
        solver = Solver()
        set_values!(solver, sample((x, y) -> exp(-x^2 - y^2), solver))
        @test step!(solver, 2016)[:max] ≈ 1.37046 atol = 5e-6
        @test solver[:steps] === Int64(2016)
    end

    @testset "axes in $dim dimensions" for dim in (2, 3)
        solver = started(dim = dim, points = 8, radius = 3)
        f = values(solver)
        modes = [Tuple(i) .- 5 for i in CartesianIndices(f)]
        expected = [sum(f .* [cis(-π * sum(n .* j) / 4) for j in modes]) / length(f) for n in modes]
        @test coeffs(solver) ≈ expected rtol = 1e-14
        @test solver[:momentum_x] ≈ sum(solver[:axis] .* f) * 0.75^dim
        @test values(set_coeffs!(solver, 2expected)) ≈ 2f
    end

    @testset "names" begin
        solver = Solver("radius = 2"; points = Int32(8), equation = :three_wave, dt = 1 // 100)
        @test (solver[:radius], solver["equation"], solver[:method]) == (2, "three_wave", "pair_sum")
        @test size(solver[:omega]) == size(solver) == (8, 8)
        @test Solver(solver[:options])[:dt] == 0.01
        solver[:time] = 3
        solver[:source] = reshape(1:64, 8, 8)
        @test solver[:time] == 3 && solver[:source][2, 1] == 2
        @test occursin("8×8", repr(solver))
        @test WaveKin.options()[1].name == "dim" && WaveKin.version() >= v"1"
    end

    @testset "collision! as an ODE right-hand side" begin
        solver = started(points = 16, radius = 3, filter = :none)
        f = values(solver)
        q = collision!(similar(f), f, solver, 0.0)
        @test values(step!(solver)) ≈ f + 0.0005q rtol = 1e-15
        padded = zeros(20, 16)
        collision!(view(padded, 3:18, :), permutedims(f)', solver)
        @test padded[3:18, :] == q
        @test collision(vec(f), solver) == vec(q)
        @test_throws DimensionMismatch collision!(q, reshape(f, 8, 32), solver)
    end

    @testset "errors" begin
        e = failure(() -> Solver(ponts = 8))
        @test e isa WaveKinError && e.status == WK_ERR_NAME && occursin("'points'", sprint(showerror, e))
        @test occursin("'energy'", failure(() -> Solver(points = 4)[:enrgy]).message)
        solver = started(points = 16, dt = 100)
        @test failure(() -> step!(solver, 1000)).status == WK_ERR_DIVERGED
        @test all(isfinite, values(solver))
        close(solver)
        close(solver)
        @test_throws ArgumentError step!(solver)
        @test_throws ArgumentError Solver(points = [4])
    end

    @testset "closures" begin
        exponent = 1.5
        common = (scheme = :conservative, points = 20, radius = 3, threads = 2)
        custom = started(; common..., dispersion = k -> k^exponent, kernel = (a, b, c) -> (a * b * c)^exponent)
        built_in = started(; common..., alpha = 1.5)
        @test custom[:linewidth] ≈ built_in[:linewidth] rtol = 1e-10
        @test_throws DomainError Solver(dispersion = k -> sqrt(k - 1))
        @test failure(() -> Solver(kernel = (a, b, c) -> b)).status == WK_ERR_MODEL

        times = Float64[]
        advance!(custom, 1; progress = t -> length(push!(times, t)) == 3)
        @test length(times) == 3 && custom[:time] == times[end]
        @test_throws ErrorException advance!(custom, 1; progress = t -> error("enough"))
        @test advance!(custom, 0.5)[:time] == 0.5
    end

    @testset "log grids" begin
        grid = (grid = :axisymmetric, points = 9, points2 = 7, k_min = 0.5, equation = :three_wave)
        size3(k) = sqrt(k[1]^2 + k[2]^2 + k[3]^2)
        own = Solver(; grid..., vector_dispersion = k -> size3(k)^1.5,
                     vector_kernel = (a, b, c) -> (size3(a) * size3(b) * size3(c))^1.5)
        solver = Solver(; grid..., alpha = 1.5)
        @test size(solver) == (9, 7) && solver[:kz][1, :] == solver[:axis2]
        @test solver[:axis_names] == "kh kz" && solver[:velocity_z] ≈ 1.5solver[:kz] ./ sqrt.(solver[:k])
        f = exp.(-solver[:kx] .- 0.3solver[:kz])
        @test collision(f, own) ≈ collision(f, solver) rtol = 1e-6
        @test jacobian(f, solver) * vec(f) ≈ 2vec(collision(f, solver))
        @test_throws DimensionMismatch jacobian!(zeros(63, 62), f, solver)
        solver[:source] = f
        @test failure(() -> settle!(solver)).status == WaveKin.WK_ERR_UNSTEADY
        solver[:damping] = 100solver[:k] .^ 2
        @test settle!(solver; progress = t -> true)[:steps] == 1
        @test settle!(solver, 1e-9)[:residual] < 1e-9 && solver[:warnings] isa String
        @test occursin("one axis", failure(() -> Solver(grid = :radial, medium = :capillary)[:axis2]).message)
        @test failure(() -> Solver(grid = :quadrant, vector_dispersion = k -> exp(k[1]))).status == WK_ERR_MODEL
    end

    @testset "a quartet kernel gets its legs in order" begin
        gas = (grid = :radial, dim = 3, points = 16, k_min = 0.3, k_max = 3, alpha = 2, collisions = :quartets)
        own = Solver(; gas..., quartet_kernel = (a, b, c, d) -> 2 + (a^2 + b^2 - c^2 - d^2)^2)
        solver = Solver(; gas...)
        solver[:strength4] = 2
        foreach(s -> set_values!(s, exp.(-s[:k])), (own, solver))
        @test own[:action_flux] ≈ solver[:action_flux] && any(!iszero, own[:action_flux])
    end

    @testset "forcing that changes in time" begin
        solver = Solver(grid = :polar, alpha = 1.5, points = 8, angles = 4, strength = 0, rtol = 1e-8)
        solver[:source] = shape = reshape(1:32, 8, 4) / 32
        set_forcing!((t, source, damping) -> source[:, :] .*= sin(t)^2, solver)
        GC.gc()
        @test values(advance!(solver, 2)) ≈ shape * (1 - sin(4) / 4) rtol = 1e-6
        @test_throws WaveKinError settle!(solver)
        @test_throws DomainError advance!(set_forcing!(solver, (t, _...) -> sqrt(-t)), 3)
        @test_throws ArgumentError advance!(set_forcing!(solver, (t, source, _) -> t * source), 3)
        @test 2 <= advance!(set_forcing!(solver, (t, _...) -> t > 2.5), 3)[:time] <= 2.5
        @test values(advance!(set_forcing!(solver, nothing), 3)) ≈ shape * (2 - sin(4) / 4) rtol = 1e-6
    end

    include("cells.jl")

    @testset "the shares of two ranks add up" begin
        f = sample(lopsided, Solver(points = 16))
        share(rank) = collision(f, Solver(points = 16, ranks = WaveKin.Ranks(rank, 2, (v, op) -> v)))
        @test share(0) + share(1) ≈ collision(f, Solver(points = 16)) rtol = 1e-13
        @test share(0) != share(1)
    end

    @testset "the host's FFTW lock" begin
        count_call(counter) = (unsafe_store!(counter, unsafe_load(counter) + 1); nothing)
        hook = @cfunction($count_call, Cvoid, (Ptr{Int},))
        calls = [0]
        GC.@preserve hook calls begin
            WaveKin.set_fftw_lock(hook.ptr, hook.ptr, pointer(calls))
            close(Solver(points = 4))
            WaveKin.set_fftw_lock(C_NULL, C_NULL)
        end
        @test calls[1] > 0 && iseven(calls[1])
    end

    @testset "heavy garbage collection" begin
        expected = values(step!(started(points = 12), 3))
        for _ in 1:40
            # Nothing but the call itself refers to this solver.
            @test values(step!(started(points = 12), 3; progress = t -> GC.gc())) == expected
        end
        calls = 0
        kernel(a, b, c) = ((calls += 1) % 50 == 0 && GC.gc(false); a * b * c)
        @test values(step!(started(points = 12, kernel = kernel), 3)) ≈ expected
        results = Vector{Any}(undef, 400)
        Threads.@threads for i in eachindex(results)
            results[i] = values(step!(started(points = 12, threads = 1), 3))
            i % 20 == 0 && GC.gc(false)
        end
        @test all(==(expected), results)
    end
end
