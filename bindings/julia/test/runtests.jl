using Byw
using Byw: ABI
using LinearAlgebra
using Test

include("thrown.jl")

function refuses(work, status, words = "")
    exception = thrown(work)
    exception isa BywError && exception.status == status && occursin(words, sprint(showerror, exception)) && return true
    @error "not the expected refusal" exception
    return false
end

largest(errors) = maximum(abs, errors)

"The bytes that a second call allocates."
function allocated(work::F, arguments::Vararg{Any,N}) where {F,N}
    work(arguments...)
    return @allocated work(arguments...)
end

const GROUPS = ["loading", "surfaces", "shapes", "potentials", "operators", "solvers", "solutions", "problems",
                "warnings", "files", "handles", "waves"]

@testset "$group" for group in (isempty(ARGS) ? GROUPS : ARGS)
    include("$group.jl")
end
