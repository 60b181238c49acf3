# Keyword arguments as a wk_options, which lives only while a solver is made.

function set_option(options::Ptr{Cvoid}, name::String, value::Integer)::Int32
    ccall(entry(:wk_options_set_int), Int32, (Ptr{Cvoid}, Cstring, Int64), options, name, value)
end

function set_option(options::Ptr{Cvoid}, name::String, value::Real)::Int32
    ccall(entry(:wk_options_set_real), Int32, (Ptr{Cvoid}, Cstring, Float64), options, name, value)
end

function set_option(options::Ptr{Cvoid}, name::String, value::Union{AbstractString,Symbol})::Int32
    ccall(entry(:wk_options_set_string), Int32, (Ptr{Cvoid}, Cstring, Cstring),
          options, name, String(value))
end

function set_option(options::Ptr{Cvoid}, name::String, callback::Callback)::Int32
    setter, trampoline = if lowercase(name) == "dispersion"
        :wk_options_set_dispersion, @cfunction(call_dispersion, Float64, (Float64, Ptr{Cvoid}))
    elseif lowercase(name) == "kernel"
        :wk_options_set_kernel,
        @cfunction(call_kernel, Float64, (Float64, Float64, Float64, Ptr{Cvoid}))
    elseif lowercase(name) == "quartet_kernel"
        :wk_options_set_quartet_kernel,
        @cfunction(call_quartet_kernel, Float64, (Float64, Float64, Float64, Float64, Ptr{Cvoid}))
    elseif lowercase(name) == "vector_dispersion"
        :wk_options_set_vector_dispersion,
        @cfunction(call_vector_dispersion, Float64, (Ptr{Float64}, Ptr{Cvoid}))
    elseif lowercase(name) == "vector_kernel"
        :wk_options_set_vector_kernel,
        @cfunction(call_vector_kernel, Float64, (Ptr{Float64}, Ptr{Float64}, Ptr{Float64}, Ptr{Cvoid}))
    else
        throw(ArgumentError("$name takes a number or a name, not a $(typeof(callback.f))"))
    end
    ccall(entry(setter), Int32, (Ptr{Cvoid}, Ptr{Cvoid}, Any), options, trampoline, callback)
end

function dimension(options::Ptr{Cvoid})::Int
    dim = Ref{Int64}(0)
    check(ccall(entry(:wk_options_get_int), Int32, (Ptr{Cvoid}, Cstring, Ref{Int64}), options, "dim", dim))
    return dim[]
end

# Calls `create(options)` for a status, and throws what a callback or the library reports.
function with_options(create::Function, text::AbstractString, keywords::AbstractDict)::Nothing
    settings = Pair{String,Any}[
        String(name) => (value isa Union{Real,AbstractString,Symbol} ? value : Callback(value))
        for (name, value) in keywords
    ]
    options = Ref{Ptr{Cvoid}}(C_NULL)
    check(ccall(entry(:wk_options_create), Int32, (Ref{Ptr{Cvoid}},), options))
    GC.@preserve settings try
        check(ccall(entry(:wk_options_parse), Int32, (Ptr{Cvoid}, Cstring), options[], text))
        for (name, value) in settings
            check(set_option(options[], name, value))
        end
        for (name, value) in settings
            startswith(lowercase(name), "vector_") || continue
            value.f = OfVectors{typeof(value.f),dimension(options[])}(value.f)
        end
        status = create(options[])
        for (_, value) in settings
            value isa Callback && rethrow_kept(value)
        end
        check(status)
    finally
        ccall(entry(:wk_options_destroy), Cvoid, (Ptr{Cvoid},), options[])
    end
    return nothing
end

"Every option's `name`, `type`, `default`, `range` and `meaning`."
function options()::Vector{NamedTuple}
    fields = (:name, :type, :default, :range, :meaning)
    info(index::Int, field::Symbol)::Cstring =
        ccall(entry(:wk_option_info), Cstring, (Int64, Cstring), index, field)
    rows = NamedTuple[]
    while info(length(rows), :name) != C_NULL
        push!(rows, NamedTuple{fields}(map(f -> unsafe_string(info(length(rows), f)), fields)))
    end
    return rows
end
