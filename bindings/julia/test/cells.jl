@testset "cells" begin
    polar = (grid = :polar, medium = :capillary, points = 8, angles = 6, k_min = 0.5, k_max = 4,
             rtol = 1e-7, atol = 1e-9)
    solver = Solver(; polar...)
    start = exp.(-solver[:k]) .* (1 .+ sin.(reshape(1:288, 8, 6, 2, 3) .^ 2) / 2)
    strength, source, damping = reshape(1:6, 2, 3) / 3, reverse(start, dims = 4), solver[:kx] .^ 2
    expected, rate, width = similar(start), similar(start), similar(start)
    for cell in CartesianIndices(strength)
        one = set_values!(Solver(; polar..., strength = strength[cell]), start[:, :, cell])
        one[:source], one[:damping] = source[:, :, cell], damping
        rate[:, :, cell], width[:, :, cell] = collision(values(one), one), one[:linewidth]
        expected[:, :, cell] = values(advance!(one, 0.1))
    end

    cells_first(a) = permutedims(a, (3, 4, 1, 2))
    @testset "memory of $dims" for (dims, part, arranged) in [
        ((8, 6, 2, 3), identity, identity),
        ((16, 6, 4, 5), a -> view(a, 1:2:16, :, 1:2:4, 2:4), identity),
        ((50, 2, 3), a -> view(a, 2:49, :, :), a -> reshape(a, 48, 2, 3)),
        ((2, 4, 8, 6), a -> view(a, :, 1:3, :, :), cells_first),
        ((2, 3, 8, 6), a -> PermutedDimsArray(a, (3, 4, 1, 2)), identity),
    ]
        memory = fill(-7.0, dims)
        f = part(memory)
        f .= arranged(start)
        block = Cells(solver, f)
        block[:strength], block[:source] = strength, arranged(source)
        block[:damping] = ndims(f) == 3 ? vec(damping) : damping
        linewidth = zeros(block)
        @test collision!(zeros(block), f, block; linewidth = linewidth) ≈ arranged(rate)
        @test linewidth ≈ arranged(width) && block[:source] == arranged(source)
        advance!(block, f, 0.1)
        @test f ≈ arranged(expected) rtol = 1e-5
        @test count(==(-7), memory) == length(memory) - length(f)
        @test block[:strength] == strength && all(block[:steps] .> 0) && block[:cells] === Int64(6)
    end

    f = copy(start)
    for (bad, phrase) in [(Float32.(f), "Float64"), (view(f, :, :, :, [1, 3]), "even strides"),
                          (view(f, :, :, :, 3:-1:1), "cells lie"), (view(f, :, :, :, 1:2:3), "active"),
                          (view(zeros(9, 6, 2), 1:8, :, :), "nodes lie"), (zeros(6, 8, 2), "grid's"),
                          (zeros(48, 48), "spectrum = :first")]
        @test occursin(phrase, failure(() -> Cells(solver, bad)).msg)
    end
    @test isempty(advance!(Cells(solver, zeros(48, 0)), zeros(48, 0), 1)[:status])
    rows = repeat(vec(start[:, :, 1, 2])', 48)
    @test collision(rows, Cells(solver, rows; spectrum = :last))[7, :] ≈ vec(rate[:, :, 1, 2])

    block = Cells(solver, f)
    close(solver)
    @test_throws DimensionMismatch advance!(block, cells_first(f), 0.1)
    @test_throws DimensionMismatch block[:strength] = strength'
    @test_throws ErrorException advance!(block, copy(f), 0.1; progress = share -> error("enough"))
    @test occursin("k_max", WaveKin.warnings(block, f)) && repr(block) == "Cells((2, 3) of 8×6 nodes)"
    f[1, 1, 1, 3] = NaN
    @test occursin("cell 4", failure(() -> advance!(block, f, 0.1)).message)
    @test findall(!iszero, block[:status]) == [CartesianIndex(1, 3)]
    block[:active] = block[:status] .== 0
    block[:source], block[:damping] = source, 20
    settle!(block, f, 1e-10)
    @test (collision(f, block) + source)[:, :, :, 1:2] ≈ 20f[:, :, :, 1:2] rtol = 1e-8
    close(block)
    @test_throws ArgumentError block[:cells]
end

@testset "as many cells as nodes" begin
    block = Cells(Solver(grid = :radial, medium = :capillary, points = 8), ones(8, 8); spectrum = :first)
    @test_throws DimensionMismatch block[:damping] = 1:8
    for rate in (reshape(1:8, 1, 8), reshape(1:8, 8, 1))
        block[:damping] = rate
        @test block[:damping] == rate .* ones(8, 8)
    end
end
