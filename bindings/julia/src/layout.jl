# The two strides of a block, from the host's own array.

struct Layout
    size::Dims
    strides::Dims
    of_cells::Tuple{Vararg{Bool}}  # for each dimension
    grid::Dims
    cells::Dims
    node_stride::Int
    cell_stride::Int
end

span(layout::Layout)::Int =
    (prod(layout.cells) - 1) * layout.cell_stride + (prod(layout.grid) - 1) * layout.node_stride + 1

# Where the array's elements are, in doubles. A dimension of one element has stride 0.
function strides_of(array::AbstractArray, name::String)::Dims
    found = try
        Base.unsafe_convert(Ptr{Float64}, array)
        eltype(array) === Float64 ? strides(array) : nothing
    catch exception
        exception isa InterruptException && rethrow()
    end
    found isa Dims || throw(ArgumentError(
        "a block works in place on Float64 at even strides, but $name is a $(typeof(array)); " *
        "make an Array{Float64} of it, and keep that"))
    return map((stride, n) -> n == 1 || isempty(array) ? 0 : stride, found, size(array))
end

# The stride that runs through these dimensions, the first fastest; 0 if a block can take none.
function one_stride(sizes::Dims, strides::Dims, dimensions::Vector{Int})::Int
    long = filter(d -> sizes[d] > 1, dimensions)
    even = all(strides[next] == strides[d] * sizes[d] for (d, next) in zip(long, long[2:end]))
    return even ? max(strides[long[1]], 0) : 0
end

# How many of the first dimensions hold a spectrum: the grid's, or one for all its nodes, or none.
leading(sizes::Dims, grid::Dims)::Int =
    sizes[1:min(end, length(grid))] == grid ? length(grid) : sizes[1:min(end, 1)] == (prod(grid),)

function Layout(f::AbstractArray, grid::Dims, spectrum::Union{Symbol,Nothing})::Layout
    spectrum in (nothing, :first, :last) || throw(ArgumentError("spectrum is :first or :last, not :$spectrum"))
    sizes, steps = size(f), strides_of(f, "f")
    first = spectrum === :last ? 0 : leading(sizes, grid)
    last = spectrum === :first ? 0 : leading(reverse(sizes), reverse(grid))
    first + last > 0 || throw(DimensionMismatch(
        "f is $sizes, but it must start or end with the grid's $grid, as spectrum says if it is given"))
    refuse(cause::String) = throw(ArgumentError("f is $sizes with strides $steps, $cause"))
    alone = length(f) <= prod(grid)
    first > 0 && last > 0 && !alone &&
        refuse("and both starts and ends with the grid's size; pass spectrum = :first or :last")
    of_cells = ntuple(d -> first > 0 ? d > first : d <= ndims(f) - last, ndims(f))
    cells, nodes = findall(collect(of_cells)), findall(!, collect(of_cells))
    node_stride = isempty(f) ? 1 : one_stride(sizes, steps, nodes)
    node_stride > 0 || refuse("so its nodes lie at no one positive stride; use an array with no padding " *
                              "between the grid's axes, in their order, and a view that runs forwards")
    cell_stride = alone ? node_stride * prod(grid) : one_stride(sizes, steps, cells)
    cell_stride > 0 || refuse("so its cells lie at no one positive stride; pass the whole array and set " *
                              "active to 0 in its halo, or make a block for each row")
    return Layout(sizes, steps, of_cells, sizes[nodes], sizes[cells], node_stride, cell_stride)
end

# The first element of an array that has this layout. The caller preserves the array.
function memory_of(layout::Layout, array::AbstractArray, name::String)::Ptr{Float64}
    steps = strides_of(array, name)
    (size(array), steps) == (layout.size, layout.strides) || throw(DimensionMismatch(
        "$name is $(size(array)) with strides $steps, but the block has $(layout.size) and " *
        "$(layout.strides); start from zeros(block), or make another block"))
    return Base.unsafe_convert(Ptr{Float64}, array)
end

# Memory of a layout's span, as an array with the size and the strides of f.
struct Spread{N} <: AbstractArray{Float64,N}
    memory::Vector{Float64}
    size::Dims{N}
    strides::Dims{N}
end

Spread(memory::Vector{Float64}, layout::Layout)::Spread = Spread(memory, layout.size, layout.strides)

Base.size(array::Spread)::Dims = array.size
Base.strides(array::Spread)::Dims = array.strides
Base.elsize(::Type{<:Spread})::Int = sizeof(Float64)
Base.unsafe_convert(::Type{Ptr{Float64}}, array::Spread)::Ptr{Float64} = pointer(array.memory)

function place(array::Spread{N}, at::Dims{N})::Int where {N}
    checkbounds(array, at...)
    return 1 + sum((at .- 1) .* array.strides)
end

Base.getindex(array::Spread{N}, at::Vararg{Int,N}) where {N} = array.memory[place(array, at)]::Float64
Base.setindex!(array::Spread{N}, value::Any, at::Vararg{Int,N}) where {N} =
    (array.memory[place(array, at)] = value; array)::Spread
