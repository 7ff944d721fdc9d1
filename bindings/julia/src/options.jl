mutable struct Listener
    progress::Any
end

function relay_progress(listener::Listener, stage::Cstring, fraction::Float64, residual::Float64)
    return guard(() -> Int32(listener.progress(unsafe_string(stage), fraction, residual) === :cancel))
end

"Stands in for a listener, so that every long call comes back to Julia now and then and sees Ctrl-C."
poll_interrupt(::Ptr{Cvoid}, ::Cstring, ::Float64, ::Float64) = guard(() -> Int32(0))

set_option(options, name, value::Integer) = check(ABI.byw_options_set_integer(options, name, value))
set_option(options, name, value::Real) = check(ABI.byw_options_set_real(options, name, value))
set_option(options, name, value::Union{Symbol,AbstractString}) = check(ABI.byw_options_set_text(options, name, value))
set_option(options, name, value) = throw(ArgumentError("option $name cannot be $(repr(value)); give a number or a name"))

"Sets the keywords, and returns the listener."
function fill_options(options; progress = nothing, shift = nothing, keywords...)
    for (name, value) in keywords
        set_option(options, name, value)
    end
    if shift !== nothing
        foreach((name, value) -> set_option(options, name, value), (:shift_x, :shift_y, :shift_z),
                triple("shift", shift))
    end
    listener = progress === nothing ? nothing : Listener(progress)
    if listener === nothing
        poll = @cfunction(poll_interrupt, Int32, (Ptr{Cvoid}, Cstring, Float64, Float64))
        check(ABI.byw_options_set_progress(options, poll, C_NULL))
    else
        relay = @cfunction(relay_progress, Int32, (Ref{Listener}, Cstring, Float64, Float64))
        check(ABI.byw_options_set_progress(options, relay, pointer_from_objref(listener)))
    end
    return listener
end

"""
Calls `use(options, listener)` with the library's options for these keywords. The listener must outlive its users.

Only a call that finds nodes on a surface reads the communicator. Any other takes its ranks from those nodes.
"""
function with_options(use, finds_nodes::Bool = false; communicator = nothing, keywords...)
    options = own(ABI.byw_options_create, ABI.byw_options_destroy)
    joins = finds_nodes && communicator !== nothing
    try
        listener = try
            fill_options(options; keywords...)
        catch
            # With no options it fails on all ranks.
            joins && set_communicator(C_NULL, communicator)
            rethrow()
        end
        joins && check(set_communicator(options, communicator))
        return use(options, listener)
    finally
        release(options)
    end
end

"Creates an object of the library on `parent`, with keywords as its options. `finish` is as for `own`."
function own_child(finish, create, destroy, parent::Handle, arguments...; keywords...)
    return with_options(parent isa Surface; keywords...) do options, listener
        own(create, destroy, parent, arguments..., options; roots = Any[parent.owner.roots, listener], finish)
    end
end
