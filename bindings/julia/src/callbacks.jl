# Closures as C callbacks. Each C entry is a plain function that finds its closure through `user`.

"Thrown by a field that has no value at some point: the solver tries a shorter step."
struct Retry <: Exception end

"""
    Batched((values, points, time) -> ...)

A field that fills the values of many points at once. `points` is dim-by-n; `values` is dim-by-n
for a vector field and of length n for a scalar one. Both are valid only during the call.
"""
struct Batched{F}
    evaluate!::F
end

mutable struct Callback
    closure::Any
    dim::Int
    is_vector::Bool
    thrown::Vector{Any}
end

const DONE = Int32(0)
const RETRY = Int32(1)
const STOP = Int32(-1)

# No exception may unwind through the library, so it waits in `thrown`. Ctrl-C is held back while
# the library runs, and arrives here.
function guard(body, user::Ptr{Cvoid})::Int32
    callback = unsafe_pointer_to_objref(user)::Callback
    isempty(callback.thrown) || return STOP
    try
        return reenable_sigint(() -> body(callback))
    catch exception
        push!(callback.thrown, exception)
        return STOP
    end
end

function evaluate!(field::Batched, output, points, time, ::Val)
    field.evaluate!(output, points, time)
    return nothing
end

function evaluate!(field, output, points, time, ::Val{dim}) where {dim}
    for i in axes(points, 2)
        store!(output, i, field(ntuple(k -> points[k, i], Val(dim)), time))
    end
    return nothing
end

store!(output::Vector{Float64}, i::Int, value) = setindex!(output, value, i)

function store!(output::Matrix{Float64}, i::Int, value)
    dim = size(output, 1)
    if length(value) != dim
        throw(DimensionMismatch("A field gave $(length(value)) components, but needs $(dim)."))
    end
    for (k, component) in enumerate(value)
        output[k, i] = component
    end
end

function on_field(total::Int64, points::Ptr{Float64}, time::Float64, values::Ptr{Float64},
                  user::Ptr{Cvoid})::Int32
    guard(user) do callback
        shape = (callback.dim, Int(total))
        places = unsafe_wrap(Array, points, shape)
        output = unsafe_wrap(Array, values, callback.is_vector ? shape : (Int(total),))
        try
            evaluate!(callback.closure, output, places, time, Val(callback.dim))
        catch exception
            exception isa Retry || rethrow()
            return RETRY
        end
        return DONE
    end
end

function on_log(line::Cstring, user::Ptr{Cvoid})
    guard(user) do callback
        callback.closure(unsafe_string(line))
        return DONE
    end
    return nothing
end

function on_progress(pointer::Ptr{mns_solver}, user::Ptr{Cvoid})::Int32
    guard(user) do callback
        borrowed = View(pointer)
        try
            return callback.closure(borrowed) === true ? STOP : DONE
        finally
            borrowed.pointer = C_NULL
        end
    end
end

function field_entry()
    @cfunction(on_field, Int32, (Int64, Ptr{Float64}, Float64, Ptr{Float64}, Ptr{Cvoid}))
end

log_entry() = @cfunction(on_log, Cvoid, (Cstring, Ptr{Cvoid}))

progress_entry() = @cfunction(on_progress, Int32, (Ptr{mns_solver}, Ptr{Cvoid}))
