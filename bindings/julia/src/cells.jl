"""
    Cells(solver, f; spectrum = nothing)

A block: a spectrum in each of many cells, in the layout of the `Float64` array or view `f`. The
grid's dimensions come first or last in `f`, and the others count the cells. If its size allows
both, `spectrum = :first` or `:last` says which. The block shares the solver's tables, copies its
settings and forcing, and may outlive it.

`block[:name]` reads a count or an array. `block[:name] = value` sets `strength`, `strength4`,
`active` or `next_step`, with one value for each cell, and `source` or `damping`, with the size of
`f`. One number, or one spectrum, stands for all cells, and a dimension of size 1 is broadcast. A
spectrum that has the size of the cells too needs all the dimensions of `f`.
"""
mutable struct Cells
    handle::Ptr{Cvoid}
    layout::Layout

    function Cells(solver::Solver, f::AbstractArray; spectrum::Union{Symbol,Nothing} = nothing)
        layout = Layout(f, size(solver), spectrum)
        block = finalizer(close, new(C_NULL, layout))
        handle = Ref{Ptr{Cvoid}}(C_NULL)
        checked(solver) do
            status = ccall(entry(:wk_cells_create), Int32, (Ptr{Cvoid}, Int64, Int64, Int64, Ref{Ptr{Cvoid}}),
                           solver, prod(layout.cells), layout.node_stride, layout.cell_stride, handle)
            block.handle = handle[]
            return status
        end
        return block
    end
end

function Base.unsafe_convert(::Type{Ptr{Cvoid}}, block::Cells)::Ptr{Cvoid}
    isopen(block) || throw(ArgumentError("the block is closed"))
    return block.handle
end

checked(call::Function, block::Cells)::Cells = (disable_sigint(() -> check(call())); block)

Base.isopen(block::Cells)::Bool = block.handle != C_NULL

function Base.close(block::Cells)::Nothing
    handle, block.handle = block.handle, C_NULL
    ccall(entry(:wk_cells_destroy), Cvoid, (Ptr{Cvoid},), handle)
end

"The size of an array with one value for each cell."
Base.size(block::Cells)::Dims = block.layout.cells

Base.show(io::IO, block::Cells)::Nothing =
    print(io, "Cells(", isopen(block) ? "$(size(block)) of $(join(block.layout.grid, "×")) nodes" : "closed", ")")

function in_place(name::Symbol, block::Cells, f::AbstractArray, argument::Real, progress::Any)::Cells
    memory = memory_of(block.layout, f, "f")
    GC.@preserve f advancing(:wk_cells_set_progress, block, progress) do
        ccall(entry(name), Int32, (Ptr{Cvoid}, Ptr{Float64}, Float64), block, memory, argument)
    end
end

"""
    advance!(block, f, span; progress = nothing)

Advance each active cell of `f` by `span`, in place. `progress(share)` gets the share of the cells
that are done, and returns `true` to stop. A cell that fails keeps its f while the others go on, and
then a `WaveKinError` names it, counting from 0.
"""
advance!(block::Cells, f::AbstractArray, span::Real; progress::Any = nothing)::Cells =
    in_place(:wk_cells_advance, block, f, span, progress)

"""
    settle!(block, f, tolerance = 1e-8; progress = nothing)

Take each active cell of `f` to its steady state, in place.
"""
settle!(block::Cells, f::AbstractArray, tolerance::Real = 1e-8; progress::Any = nothing)::Cells =
    in_place(:wk_cells_settle, block, f, tolerance, progress)

"""
    collision!(q, f, block, t = nothing; linewidth = nothing)

Store Q of each active cell in `q`. `q` and `linewidth` have the layout of `f`, as `zeros(block)` has.
"""
function collision!(q::AbstractArray{<:Real}, f::AbstractArray{<:Real}, block::Cells, t::Any = nothing;
                    linewidth::Union{AbstractArray,Nothing} = nothing)::AbstractArray
    values, rates = memory_of(block.layout, f, "f"), memory_of(block.layout, q, "q")
    widths = linewidth === nothing ? C_NULL : memory_of(block.layout, linewidth, "linewidth")
    GC.@preserve f q linewidth checked(block) do
        ccall(entry(:wk_cells_collision), Int32, (Ptr{Cvoid}, Ptr{Float64}, Ptr{Float64}, Ptr{Cvoid}),
              block, values, rates, widths)
    end
    return q
end

collision(f::AbstractArray{<:Real}, block::Cells, t::Any = nothing)::AbstractArray{Float64} =
    collision!(zeros(block), f, block)

"A new array with the size and the strides of the block's `f`."
Base.zeros(block::Cells)::AbstractArray{Float64} = Spread(zeros(span(block.layout)), block.layout)

"A line for each reason to doubt `f`, with its cells, which count from 0. It costs about one Q for each cell."
function warnings(block::Cells, f::AbstractArray)::String
    memory, text = memory_of(block.layout, f, "f"), zeros(UInt8, TEXT_BYTES)
    GC.@preserve f checked(block) do
        ccall(entry(:wk_cells_warnings), Int32, (Ptr{Cvoid}, Ptr{Float64}, Ptr{UInt8}, Int64),
              block, memory, text, length(text))
    end
    return text_of(text)
end

on_nodes(name::Name)::Bool = lowercase(strip(String(name))) in ("source", "damping")

function transfer(mover::Symbol, block::Cells, name::Name, memory::Array{Float64})::Cells
    checked(block) do
        ccall(entry(mover), Int32, (Ptr{Cvoid}, Cstring, Ptr{Float64}, Int64),
              block, String(name), memory, length(memory))
    end
end

function Base.getindex(block::Cells, name::Name)::Union{Int64,Array{Float64}}
    whole = Ref{Int64}(0)
    knows(:wk_cells_get_int, block, String(name), whole) && return whole[]
    array = on_nodes(name) ? zeros(block) : zeros(size(block))
    transfer(:wk_cells_get_array, block, name, on_nodes(name) ? array.memory : array)
    return Array(array)
end

function Base.setindex!(block::Cells, value::Union{Real,AbstractArray{<:Real}}, name::Name)::Cells
    layout = block.layout
    array = on_nodes(name) ? zeros(block) : zeros(size(block))
    if value isa Real || ndims(value) == ndims(array) && all(map((n, m) -> n in (1, m), size(value), size(array)))
        array .= value
    elseif on_nodes(name) && size(value) == layout.grid && size(value) in (size(block), (prod(size(block)),))
        throw(DimensionMismatch("the size $(size(value)) fits both the cells and the nodes; reshape the array to " *
                                "the $(ndims(array)) dimensions of f, with 1 for those along which it is constant"))
    elseif !on_nodes(name) && size(value) == (length(array),)
        copyto!(array, value)
    elseif on_nodes(name) && size(value) == layout.grid
        array .= reshape(value, map((n, of_cells) -> of_cells ? 1 : n, layout.size, layout.of_cells))
    else
        throw(DimensionMismatch("the array is $(size(value)), but $name is $(size(array))"))
    end
    return transfer(:wk_cells_set_array, block, name, on_nodes(name) ? array.memory : array)
end
