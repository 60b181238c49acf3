# The package's own tests, and what only this tree can check.
include(joinpath(@__DIR__, "..", "..", "bindings", "julia", "test", "runtests.jl"))

@testset "the same coefficients as C" begin
    expected = reinterpret(ComplexF64, parse.(Float64, readlines(ENV["WAVEKIN_REFERENCE"])))
    ours = [vec(coeffs(step!(started(radius = 3, dim = d, points = n), 3))) for (d, n) in ((2, 12), (3, 6))]
    @test maximum(abs.(vcat(ours...) - expected)) < 1e-15
end

@testset "Ctrl-C at any moment leaves the solver usable" begin
    code = """
        using WaveKin
        Base.exit_on_sigint(false)
        solver = Solver(points = 4, threads = 1)
        interrupt_soon() = run(`sh -c "sleep 0.05; kill -INT \$(getpid())"`, wait = false)
        for progress in repeat([nothing, t -> false], 8)
            step!(solver; progress = progress)
            try
                interrupt_soon()
                step!(solver, 10^7; progress = progress)
                print("unstopped ")
            catch exception
                exception isa InterruptException || rethrow()
            end
            solver[:time] = 0
            sleep(0.1)
        end
        print("usable")"""
    @test read(`$(Base.julia_cmd()) --project=$(Base.active_project()) -e $code`, String) == "usable"
end

@testset "other threads collect garbage during a long call" begin
    busy, seen, ended = started(points = 32, radius = 3, threads = 1), Ref(0.0), Ref(0.0)
    step!(busy)
    Threads.@threads for thread in 1:2
        if thread == 1
            step!(busy, 200_000)
            ended[] = time()
        else
            Libc.systemsleep(0.05)
            GC.gc(false)
            seen[] = time()
        end
    end
    @test seen[] < ended[]
end

@testset "a failure under a bare ccall, which binds the library deeply" begin
    code = """
        const LIBRARY = ENV["WAVEKIN_LIBRARY"]
        options = Ref{Ptr{Cvoid}}()
        ccall((:wk_options_create, LIBRARY), Int32, (Ref{Ptr{Cvoid}},), options)
        print(ccall((:wk_options_parse, LIBRARY), Int32, (Ptr{Cvoid}, Cstring), options[], "ponts = 8"))"""
    @test read(`$(Base.julia_cmd()) -e $code`, String) == string(WK_ERR_NAME)
end
