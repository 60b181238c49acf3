# Finding the library, its constants, and its errors.

const WK_OK = 0
const WK_ERR_ARGUMENT = 1
const WK_ERR_NAME = 2
const WK_ERR_VALUE = 3
const WK_ERR_SYNTAX = 4
const WK_ERR_CONFLICT = 5
const WK_ERR_MEMORY = 6
const WK_ERR_MODEL = 7
const WK_ERR_DIVERGED = 8
const WK_ERR_STEP_SIZE = 9
const WK_STOPPED = 10
const WK_ERR_FFTW = 11
const WK_ERR_COMM = 12
const WK_ERR_INTERNAL = 13
const WK_ERR_UNSTEADY = 14
const WK_REDUCE_SUM = 0
const WK_REDUCE_MAX = 1

const SONAME = "libwavekin.so.1"
const LIBRARY = Ref{Ptr{Cvoid}}(C_NULL)

function open_library()::Ptr{Cvoid}
    # Not Julia's default RTLD_DEEPBIND, which can mix two C++ unwinders in one process.
    haskey(ENV, "WAVEKIN_LIBRARY") && return dlopen(ENV["WAVEKIN_LIBRARY"], RTLD_LAZY)
    handle = dlopen(SONAME, RTLD_LAZY; throw_error = false)
    handle === nothing || return handle
    if Sys.which("pkg-config") !== nothing && success(`pkg-config --exists wavekin`)
        return dlopen(joinpath(readchomp(`pkg-config --variable=libdir wavekin`), SONAME), RTLD_LAZY)
    end
    error("cannot find $SONAME; set WAVEKIN_LIBRARY to its path, or add its folder to " *
          "LD_LIBRARY_PATH, or add that of wavekin.pc to PKG_CONFIG_PATH")
end

function __init__()::Nothing
    LIBRARY[] = open_library()
    return nothing
end

entry(name::Symbol)::Ptr{Cvoid} = dlsym(LIBRARY[], name)

const TEXT_BYTES = 4096  # hold any text of the library

text_of(bytes::Vector{UInt8})::String = String(bytes[1:findfirst(iszero, bytes)-1])

"A failure in the library, with its `status` (a `WaveKin.WK_*` constant) and its `message`."
struct WaveKinError <: Exception
    status::Int32
    message::String
end

Base.showerror(io::IO, e::WaveKinError)::Nothing = print(io, "WaveKinError: ", e.message)

function check(status::Int32)::Nothing
    status == WK_OK && return nothing
    throw(WaveKinError(status, unsafe_string(ccall(entry(:wk_last_error), Cstring, ()))))
end

"The version of the library that is loaded."
version()::VersionNumber = VersionNumber(unsafe_string(ccall(entry(:wk_version), Cstring, ())))

"""
    set_fftw_lock(lock, unlock, context = C_NULL)

Guard FFTW's planner with two C functions of one pointer, or with `C_NULL` twice restore the
library's own lock. Finalizers call them too, so they must not switch tasks.
"""
function set_fftw_lock(lock::Ptr{Cvoid}, unlock::Ptr{Cvoid}, context::Ptr = C_NULL)::Nothing
    check(ccall(entry(:wk_set_fftw_lock), Int32, (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}),
                lock, unlock, context))
end
