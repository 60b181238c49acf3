# The package's own tests, and what only this tree can check.
include(joinpath(@__DIR__, "..", "..", "bindings", "julia", "test", "runtests.jl"))

@testset "the same coefficients as C" begin
    expected = reinterpret(ComplexF64, parse.(Float64, readlines(ENV["WAVEKIN_REFERENCE"])))
    ours = [vec(coeffs(step!(started(radius = 3, dim = d, points = n), 3))) for (d, n) in ((2, 12), (3, 6))]
    @test maximum(abs.(vcat(ours...) - expected)) < 1e-15
end

@testset "a failure under a bare ccall, which binds the library deeply" begin
    code = """
        const LIBRARY = ENV["WAVEKIN_LIBRARY"]
        options = Ref{Ptr{Cvoid}}()
        ccall((:wk_options_create, LIBRARY), Int32, (Ref{Ptr{Cvoid}},), options)
        print(ccall((:wk_options_parse, LIBRARY), Int32, (Ptr{Cvoid}, Cstring), options[], "ponts = 8"))"""
    @test read(`$(Base.julia_cmd()) -e $code`, String) == string(WK_ERR_NAME)
end
