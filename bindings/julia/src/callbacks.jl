# Julia functions as C callbacks. An exception must not unwind through the library, so it is kept,
# the call is made to fail, and it is thrown again afterwards. That goes for Ctrl-C too: calls that
# have callbacks run under `disable_sigint`, and it is let in only where it will be caught.

mutable struct Callback
    f::Any
    exception::Any
end

Callback(f::Any) = Callback(f, nothing)

function shielded(body::Function, context::Ptr{Cvoid}, on_failure::T)::T where {T}
    callback = unsafe_pointer_to_objref(context)::Callback
    try
        return convert(T, body(callback.f))
    catch exception
        callback.exception = exception
        return on_failure
    end
end

interruptible(body::Function, context::Ptr{Cvoid}, on_failure::T) where {T} =
    shielded(f -> reenable_sigint(() -> body(f)), context, on_failure)::T

call_dispersion(k::Float64, context::Ptr{Cvoid})::Float64 = interruptible(f -> f(k), context, NaN)

call_kernel(k1::Float64, k2::Float64, k3::Float64, context::Ptr{Cvoid})::Float64 =
    interruptible(f -> f(k1, k2, k3), context, NaN)

call_quartet_kernel(k1::Float64, k2::Float64, k3::Float64, k4::Float64, context::Ptr{Cvoid})::Float64 =
    interruptible(f -> f(k1, k2, k3, k4), context, NaN)

# A function of wave vectors, and their number of components.
struct OfVectors{F,N}
    f::F
end

wave_vector(::OfVectors{F,N}, k::Ptr{Float64}) where {F,N} =
    ntuple(i -> unsafe_load(k, i), Val(N))::NTuple{N,Float64}

call_vector_dispersion(k::Ptr{Float64}, context::Ptr{Cvoid})::Float64 =
    interruptible(g -> g.f(wave_vector(g, k)), context, NaN)

call_vector_kernel(k1::Ptr{Float64}, k2::Ptr{Float64}, k3::Ptr{Float64}, context::Ptr{Cvoid})::Float64 =
    interruptible(g -> g.f(wave_vector(g, k1), wave_vector(g, k2), wave_vector(g, k3)), context, NaN)

# The safepoint lets other threads collect garbage between two steps.
call_progress(time::Float64, context::Ptr{Cvoid})::Int32 =
    interruptible(f -> (GC.safepoint(); f !== nothing && f(time) === true), context, Int32(1))

function call_forcing(time::Float64, source::Ptr{Float64}, damping::Ptr{Float64}, count::Int64,
                      context::Ptr{Cvoid})::Int32
    interruptible(f -> f(time, unsafe_wrap(Array, source, count), unsafe_wrap(Array, damping, count)),
                  context, Int32(1))
end

# The forcing works on copies with the grid's shape, so that it may keep them.
function force(forcing::Any, shape::Dims, time::Float64, terms::Vector{Float64}...)::Bool
    copies = map(term -> reshape(copy(term), shape), terms)
    result = forcing(time, copies...)
    foreach(copyto!, terms, copies)
    if result isa AbstractArray && size(result) == shape && !any(c -> Base.mightalias(c, result), copies)
        throw(ArgumentError("the forcing must change source and damping in place, as with .*=, " *
                            "and return nothing"))
    end
    return result === true
end

function call_reduce(data::Ptr{Float64}, count::Int64, operation::Int32, context::Ptr{Cvoid})::Int32
    shielded(context, Int32(1)) do f
        f(unsafe_wrap(Array, data, count), operation == WK_REDUCE_SUM ? (+) : max)
        return 0
    end
end

function rethrow_kept(callback::Callback)::Nothing
    exception, callback.exception = callback.exception, nothing
    exception === nothing || throw(exception)
    return nothing
end

"""
    Ranks(rank, size, allreduce!)

One of `size` processes, counted from 0. `allreduce!(vector, op)` must replace the vector by its
reduction over all of them, where `op` is `+` or `max`.
"""
struct Ranks
    rank::Int
    size::Int
    allreduce!::Any
end
