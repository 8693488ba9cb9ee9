# Constants, errors, and the passing of arguments and results.

@enum Geometry::Int32 begin
    PLANAR = MNS_PLANAR
    AXISYMMETRIC = MNS_AXISYMMETRIC
    THREE_D = MNS_3D
end

@enum BoundaryKind::Int32 begin
    WALL = MNS_WALL
    FREE_SURFACE = MNS_FREE_SURFACE
    SYMMETRY = MNS_SYMMETRY
    INFLOW = MNS_INFLOW
    OUTFLOW = MNS_OUTFLOW
end

const METHOD_NEWTON = MNS_METHOD_NEWTON
const METHOD_ALTERNATING = MNS_METHOD_ALTERNATING

"A failed call. `code` is one of `Meniscus.MNS_ERR_*`."
struct MeniscusError <: Exception
    code::Int32
    message::String
end

Base.showerror(io::IO, failure::MeniscusError) = print(io, "MeniscusError: ", failure.message)

"The version of the shared library."
version() = VersionNumber(unsafe_string(mns_version()))

# A ccall keeps its Julia arguments alive, so no finaliser can run during a call.
abstract type Handle{T} end

Base.unsafe_convert(::Type{Ptr{T}}, handle::Handle{T}) where {T} = handle.pointer

# A copy would share the pointer, and use it after the original is freed.
function Base.deepcopy_internal(handle::Handle, ::IdDict)
    throw(ArgumentError("A $(typeof(handle)) cannot be copied. A solver can be saved and loaded."))
end

function Base.show(io::IO, handle::Handle)
    print(io, typeof(handle), "(", handle.pointer == C_NULL ? "closed" : contents(handle), ")")
end

contents(::Handle) = "…"

function release!(destroy, handle::Handle)
    destroy(handle)
    handle.pointer = C_NULL
    return nothing
end

function check(code::Int32)
    code == MNS_OK || throw(MeniscusError(code, unsafe_string(mns_last_error())))
    return nothing
end

# Calls a function whose last argument is its one output.
function result(::Type{T}, entry, arguments...) where {T}
    output = Ref{T}()
    check(entry(arguments..., output))
    return output[]
end

# Calls a function that ends in (capacity, buffer, length).
function query(::Type{T}, entry, arguments...) where {T}
    buffer = Vector{T}(undef, result(Int64, entry, arguments..., 0, C_NULL))
    result(Int64, entry, arguments..., length(buffer), buffer)
    return buffer
end

query_text(entry, arguments...) = String(query(UInt8, entry, arguments...)[1:end-1])

# Checks that an input is dim-by-n, and lays it out as C expects.
function columns(::Type{T}, array::AbstractMatrix, dim::Integer, name::String) where {T}
    if size(array, 1) != dim
        throw(DimensionMismatch("`$(name)` has size $(size(array)), but needs $(dim) rows."))
    end
    return Matrix{T}(array)
end
