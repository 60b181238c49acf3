"""
    Solver(text = ""; option = value, ...)

A solver with f = 0 at time 0. Options are keywords, or `name = value` lines in `text`.
`dispersion` may be a function of k, and `kernel` one of (k1, k2, k3); they are called only here.
`vector_dispersion` and `vector_kernel` are functions of wave vectors, as tuples, in their place.
`quartet_kernel` is K4 of (k1, k2, k3, k4).
`ranks = WaveKin.Ranks(...)` spreads it over processes.

`solver[:name]` reads any quantity, option or array. `solver[:name] = value` sets `time`, `dt`,
`next_step`, `strength`, `strength4`, `source`, `damping` or `continuation`.
`close` frees the solver before the garbage collector does.
"""
mutable struct Solver
    handle::Ptr{Cvoid}
    shape::Tuple{Vararg{Int}}
    reduce::Callback
    forcing::Callback

    function Solver(text::AbstractString = ""; ranks::Union{Ranks,Nothing} = nothing, keywords...)
        handle = Ref{Ptr{Cvoid}}(C_NULL)
        reduce = Callback(ranks === nothing ? nothing : ranks.allreduce!)
        solver = finalizer(close, new(C_NULL, (), reduce, Callback(nothing)))
        disable_sigint() do
            with_options(options -> create(options, ranks, reduce, handle), text, keywords)
            solver.handle = handle[]
        end
        solver.shape = Dims(Int.(solver[:shape]))
        return solver
    end
end

function create(options::Ptr{Cvoid}, ::Nothing, ::Callback, handle::Ref{Ptr{Cvoid}})::Int32
    ccall(entry(:wk_create), Int32, (Ptr{Cvoid}, Ref{Ptr{Cvoid}}), options, handle)
end

function create(options::Ptr{Cvoid}, ranks::Ranks, reduce::Callback, handle::Ref{Ptr{Cvoid}})::Int32
    trampoline = @cfunction(call_reduce, Int32, (Ptr{Float64}, Int64, Int32, Ptr{Cvoid}))
    status = ccall(entry(:wk_create_distributed), Int32,
                   (Ptr{Cvoid}, Int64, Int64, Ptr{Cvoid}, Ptr{Cvoid}, Any, Ref{Ptr{Cvoid}}),
                   options, ranks.rank, ranks.size, trampoline, C_NULL, reduce, handle)
    rethrow_kept(reduce)
    return status
end

# ccall is given the solver itself, which keeps its finalizer away until the call returns.
function Base.unsafe_convert(::Type{Ptr{Cvoid}}, solver::Solver)::Ptr{Cvoid}
    isopen(solver) || throw(ArgumentError("the solver is closed"))
    return solver.handle
end

# Makes a call that gives a status, and that may run the reduction or the forcing.
function checked(call::Function, solver::Solver)::Solver
    disable_sigint() do
        status = call()
        foreach(rethrow_kept, (solver.reduce, solver.forcing))
        check(status)
    end
    return solver
end

Base.isopen(solver::Solver)::Bool = solver.handle != C_NULL

function Base.close(solver::Solver)::Nothing
    handle, solver.handle = solver.handle, C_NULL
    ccall(entry(:wk_destroy), Cvoid, (Ptr{Cvoid},), handle)
end

"The shape of f: `f[ix, iy]`, `f[ix, iy, iz]`, or one index for each axis of a log grid."
Base.size(solver::Solver)::Tuple{Vararg{Int}} = solver.shape

function Base.show(io::IO, solver::Solver)::Nothing
    isopen(solver) || return print(io, "Solver(closed)")
    print(io, "Solver(", join(size(solver), "×"), ", ", solver[:scheme], ", time ", solver[:time], ")")
end

function check_shape(solver::Solver, array::AbstractArray)::Nothing
    size(array) in (size(solver), (prod(size(solver)),)) && return nothing
    throw(DimensionMismatch("the array is $(size(array)), but the grid is $(size(solver))"))
end

# The array itself if it is dense and of this type, or else a copy.
function dense(::Type{T}, solver::Solver, array::AbstractArray)::Array{T} where {T}
    check_shape(solver, array)
    return array isa Array{T} ? array : collect(T, array)
end

# A long call of a solver or a block.
function advancing(call::Function, setter::Symbol, owner::T, progress::Any)::T where {T}
    callback = Callback(progress)
    install(trampoline::Ptr{Cvoid})::Nothing =
        check(ccall(entry(setter), Int32, (Ptr{Cvoid}, Ptr{Cvoid}, Any), owner, trampoline, callback))
    return checked(owner) do
        install(@cfunction(call_progress, Int32, (Float64, Ptr{Cvoid})))
        status = GC.@preserve callback try
            call()
        finally
            install(C_NULL)
        end
        rethrow_kept(callback)
        return status == WK_STOPPED ? Int32(WK_OK) : status
    end
end

"""
    step!(solver, steps = 1; progress = nothing)

Advance by `steps * dt`. `progress(time)` runs after each step, and returns `true` to stop early.
"""
function step!(solver::Solver, steps::Integer = 1; progress::Any = nothing)::Solver
    advancing(:wk_set_progress, solver, progress) do
        ccall(entry(:wk_step), Int32, (Ptr{Cvoid}, Int64), solver, steps)
    end
end

"""
    advance!(solver, time; progress = nothing)

Advance to exactly `time`. `progress` is as for [`step!`](@ref).
"""
function advance!(solver::Solver, time::Real; progress::Any = nothing)::Solver
    advancing(:wk_set_progress, solver, progress) do
        ccall(entry(:wk_advance), Int32, (Ptr{Cvoid}, Float64), solver, time)
    end
end

"""
    settle!(solver, tolerance = 1e-8; progress = nothing)

Advance to a steady state. `progress` is as for [`step!`](@ref).
"""
function settle!(solver::Solver, tolerance::Real = 1e-8; progress::Any = nothing)::Solver
    advancing(:wk_set_progress, solver, progress) do
        ccall(entry(:wk_settle), Int32, (Ptr{Cvoid}, Float64), solver, tolerance)
    end
end

"""
    set_forcing!(solver, forcing)

`forcing(time, source, damping)` runs at each time that the integrator needs, and changes the two
arrays in place, for that time alone. It returns `true` to stop the call. `nothing` removes it.
"""
function set_forcing!(solver::Solver, forcing::Any)::Solver
    trampoline = forcing === nothing ? C_NULL :
                 @cfunction(call_forcing, Int32, (Float64, Ptr{Float64}, Ptr{Float64}, Int64, Ptr{Cvoid}))
    checked(solver) do
        ccall(entry(:wk_set_forcing), Int32, (Ptr{Cvoid}, Ptr{Cvoid}, Any), solver, trampoline, solver.forcing)
    end
    shape = size(solver)
    solver.forcing.f = (time, source, damping) -> force(forcing, shape, time, source, damping)
    return solver
end

set_forcing!(forcing::Function, solver::Solver)::Solver = set_forcing!(solver, forcing)

function transfer(name::Symbol, solver::Solver, array::Array)::Solver
    checked(solver) do
        ccall(entry(name), Int32, (Ptr{Cvoid}, Ptr{Cvoid}, Int64), solver, array, length(array))
    end
end

function fetch_grid(name::Symbol, ::Type{T}, solver::Solver)::Array{T} where {T}
    array = Array{T}(undef, size(solver))
    transfer(name, solver, array)
    return array
end

"A copy of f."
Base.values(solver::Solver)::Array{Float64} = fetch_grid(:wk_get_values, Float64, solver)

"The Fourier coefficients of f, for n = -N … N-1 along each axis."
coeffs(solver::Solver)::Array{ComplexF64} = fetch_grid(:wk_get_coeffs, ComplexF64, solver)

"Replace f by an array of the solver's `size`, or by its `vec`."
set_values!(solver::Solver, f::AbstractArray{<:Real})::Solver =
    transfer(:wk_set_values, solver, dense(Float64, solver, f))

"Replace f through its [`coeffs`](@ref)."
set_coeffs!(solver::Solver, a::AbstractArray{<:Number})::Solver =
    transfer(:wk_set_coeffs, solver, dense(ComplexF64, solver, a))

"""
    collision!(q, f, solver, t = nothing)

Store Q[f] in `q`, and leave the solver's state alone. This is the `f!(du, u, p, t)` of ODE
solvers, with the solver as `p`.
"""
function collision!(q::AbstractArray{<:Real}, f::AbstractArray{<:Real}, solver::Solver,
                    t::Any = nothing)::AbstractArray
    check_shape(solver, q)
    out = q isa Array{Float64} ? q : Array{Float64}(undef, size(q))
    checked(solver) do
        ccall(entry(:wk_collision), Int32, (Ptr{Cvoid}, Ptr{Float64}, Ptr{Float64}, Int64),
              solver, dense(Float64, solver, f), out, length(out))
    end
    return out === q ? q : copyto!(q, out)
end

"Q[f] as a new array: the `f(u, p, t)` form of [`collision!`](@ref)."
collision(f::AbstractArray{<:Real}, solver::Solver, t::Any = nothing)::Array{Float64} =
    collision!(Array{Float64}(undef, size(f)), f, solver)

"""
    jacobian!(J, f, solver, t = nothing)

Store dQ[i]/df[j] in `J[i, j]`, on a log grid. This is the `jac(J, u, p, t)` of ODE solvers.
"""
function jacobian!(J::AbstractMatrix{<:Real}, f::AbstractArray{<:Real}, solver::Solver,
                   t::Any = nothing)::AbstractMatrix
    size(J) == (length(f), length(f)) ||
        throw(DimensionMismatch("the matrix is $(size(J)), but f has $(length(f)) nodes"))
    out = J isa Matrix{Float64} ? J : Matrix{Float64}(undef, size(J))
    checked(solver) do
        ccall(entry(:wk_jacobian), Int32, (Ptr{Cvoid}, Ptr{Float64}, Ptr{Float64}, Int64),
              solver, dense(Float64, solver, f), out, length(f))
    end
    return out === J ? J : copyto!(J, out)
end

"The result of [`jacobian!`](@ref) as a new matrix."
jacobian(f::AbstractArray{<:Real}, solver::Solver, t::Any = nothing)::Matrix{Float64} =
    jacobian!(Matrix{Float64}(undef, length(f), length(f)), f, solver)

const Name = Union{Symbol,AbstractString}

function read_array(solver::Solver, name::String, count::Int64)::Array{Float64}
    array = Array{Float64}(undef, count == solver[:size] ? size(solver) : (count,))
    checked(solver) do
        ccall(entry(:wk_get_array), Int32, (Ptr{Cvoid}, Cstring, Ptr{Float64}, Int64),
              solver, name, array, count)
    end
    return array
end

# The library knows each name's type: only the right getter accepts it.
function knows(getter::Symbol, owner::Any, name::String, result::Ref)::Bool
    status = Ref(Int32(0))
    checked(owner) do
        status[] = ccall(entry(getter), Int32, (Ptr{Cvoid}, Cstring, Ptr{Cvoid}), owner, name, result)
        return status[] == WK_ERR_NAME ? Int32(WK_OK) : status[]
    end
    return status[] == WK_OK
end

function Base.getindex(solver::Solver, key::Name)::Union{Int64,Float64,String,Array{Float64}}
    name = String(key)
    whole, number = Ref{Int64}(0), Ref{Float64}(0)
    knows(:wk_get_int, solver, name, whole) && return whole[]
    knows(:wk_get_real, solver, name, number) && return number[]
    knows(:wk_get_array_size, solver, name, whole) && return read_array(solver, name, whole[])
    text = zeros(UInt8, TEXT_BYTES)
    checked(solver) do
        ccall(entry(:wk_get_string), Int32, (Ptr{Cvoid}, Cstring, Ptr{UInt8}, Int64),
              solver, name, text, length(text))
    end
    return text_of(text)
end

function Base.setindex!(solver::Solver, value::Real, name::Name)::Solver
    checked(solver) do
        ccall(entry(:wk_set_real), Int32, (Ptr{Cvoid}, Cstring, Float64),
              solver, String(name), value)
    end
end

function Base.setindex!(solver::Solver, array::AbstractArray{<:Real}, name::Name)::Solver
    data = lowercase(String(name)) == "continuation" ? collect(Float64, array) :
           dense(Float64, solver, array)
    checked(solver) do
        ccall(entry(:wk_set_array), Int32, (Ptr{Cvoid}, Cstring, Ptr{Float64}, Int64),
              solver, String(name), data, length(array))
    end
end
