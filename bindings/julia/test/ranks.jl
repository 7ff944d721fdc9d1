# Run on 2 ranks, by mpiexec. Each rank compares its share with the whole job done alone.
using Byw
using Byw: ABI
using Libdl
using Test

"Stands in for MPI.jl's type. The MPI is the one that libbyw_mpi links to."
mutable struct Comm{T}
    val::T
end

mpi(name) = dlsym(ABI.mpi_library(), name)
const OPEN_MPI_WORLD = dlsym_e(ABI.mpi_library(), :ompi_mpi_comm_world)
const WORLD = Comm(OPEN_MPI_WORLD == C_NULL ? Cint(0x44000000) : OPEN_MPI_WORLD)

get_rank(handle::Cint, rank) = ccall(mpi(:MPI_Comm_rank), Cint, (Cint, Ptr{Cint}), handle, rank)
get_rank(handle::Ptr, rank) = ccall(mpi(:MPI_Comm_rank), Cint, (Ptr{Cvoid}, Ptr{Cint}), handle, rank)

include("thrown.jl")

const EGG = ellipsoid((1, 0.8, 0.7))
egg_nodes(communicator) = Quadrature(EGG, 0.15; warn_above = 10, communicator)

@test occursin("MPI is not initialized", thrown(() -> egg_nodes(WORLD)).message)
ccall(mpi(:MPI_Init_thread), Cint, (Ptr{Cvoid}, Ptr{Cvoid}, Cint, Ptr{Cint}), C_NULL, C_NULL, 1, Ref{Cint}())
const RANK = Ref{Cint}()
get_rank(WORLD.val, RANK)
const IS_LAST = RANK[] == 1

"The last rank throws its own exception, and the other the library's."
function fails_everywhere(work, own_type, status, words = "")
    exception = thrown(work)
    return IS_LAST ? exception isa own_type :
           exception isa BywError && exception.status == status && occursin("on rank 1, $words", exception.message)
end

wavy(x) = cos(x[1] + 2x[2] + 3x[3])
at_nodes(f, quadrature) = map(f, eachcol(nodes(quadrature).points))

@testset "ranks" begin
    whole, share = egg_nodes(nothing), egg_nodes(WORLD)
    @test 0 < length(share) < length(whole) == statistic(share, :nodes)
    @test length(egg_nodes(WORLD.val)) == length(share)
    @test integrate(wavy, share) ≈ integrate(wavy, whole) rtol = 1e-12
    IS_LAST && @test occursin("$(length(share)) nodes", repr(share))

    # The first rank has no targets.
    targets = IS_LAST ? [0.1 1.0 2.0; 0.2 0.0 1.0; 0.3 0.01 0.0] : zeros(3, 0)
    layer_on(q) = Potential(q; single_layer = at_nodes(wavy, q), targets, tolerance = 1e-9)
    found, expected = layer_on(share), layer_on(whole)
    @test evaluate(found) ≈ evaluate(expected) atol = 1e-7

    u = solve(x -> 1, sphere(1), :dirichlet_outside; accuracy = 1e-2, communicator = WORLD)
    @test u.node_count < statistic(Quadrature(u), :nodes)
    @test body_property(u, :charge) ≈ [4π] rtol = 1e-2

    ball = Surface(x -> IS_LAST ? error("no level") : sum(abs2, x) - 1, (-2, -2, -2), (2, 2, 2))
    @test fails_everywhere(() -> Quadrature(ball, 0.2; communicator = WORLD), ErrorException, ABI.BYW_ERROR_CALLBACK)

    values, solver = ones(length(share) + IS_LAST), Solver(share, :dirichlet_inside)
    for work in (() -> integrate(values, share), () -> set_densities!(found; single_layer = values),
                 () -> set_targets!(found, ones(3 + IS_LAST, 1)), () -> solve(solver, values))
        @test fails_everywhere(work, DimensionMismatch, ABI.BYW_ERROR_ARGUMENT, "the arguments were refused")
    end
    @test fails_everywhere(() -> Quadrature(EGG, 0.2; shift = zeros(3 + IS_LAST), communicator = WORLD),
                           DimensionMismatch, ABI.BYW_ERROR_ARGUMENT)
    @test thrown(() -> egg_nodes("world")) isa ArgumentError
    @test evaluate(found) ≈ evaluate(expected) atol = 1e-7
end

ccall(mpi(:MPI_Finalize), Cint, ())
