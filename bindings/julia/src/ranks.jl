# Problems that are spread over the ranks of an MPI communicator.

"""
MPI.jl keeps the C handle in the field `val`. With Open MPI it is a pointer, and with MPItrampoline a `UInt`. With MPICH
and its kin it is a `Cint`, which is also the Fortran handle.
"""
set_communicator(options, handle::Union{Ptr,UInt}) = ABI.byw_mpi_set_communicator(options, Ptr{Cvoid}(handle))
set_communicator(options, handle::Integer) = ABI.byw_mpi_set_fortran_communicator(options, handle)
function set_communicator(options, communicator)
    hasproperty(communicator, :val) && return set_communicator(options, communicator.val)
    throw(ArgumentError("communicator is $(repr(communicator)); give one of MPI.jl's, such as MPI.COMM_WORLD"))
end

"The length for which the library's message points to this rank's own error."
const REFUSED = -typemax(Int64)

"""
    @sharing_refusal handle checks

Encloses the checks of a rank's own arrays, before a call that all ranks make together. If they throw, the other ranks
would wait in the library. So `refuse(handle)` makes a call that the library must refuse, which fails theirs too.
Without other ranks that has no effect.
"""
macro sharing_refusal(handle, checks)
    return quote
        try
            $(esc(checks))
        catch
            isopen($(esc(handle))) && refuse($(esc(handle)))
            rethrow()
        end
    end
end
