const PROBLEMS = (dirichlet_inside = ABI.BYW_DIRICHLET_INSIDE, dirichlet_outside = ABI.BYW_DIRICHLET_OUTSIDE,
                  neumann_inside = ABI.BYW_NEUMANN_INSIDE, neumann_outside = ABI.BYW_NEUMANN_OUTSIDE,
                  transmission = ABI.BYW_TRANSMISSION, resistance = ABI.BYW_RESISTANCE, mobility = ABI.BYW_MOBILITY)

"""
    Solver(quadrature, problem; kernel, options...)

Finds densities from boundary data. `problem` is one of $(join(repr.(keys(PROBLEMS)), ", ")). The default kernel is
`:stokes` for the last two and otherwise `:laplace`. Options include `tolerance`, `max_iterations`,
`wavenumber`, `screening`, `inside_wavenumber`, `inside_screening`,
`inside_coefficient`, `outside_coefficient`, `check`, `warn_above`, `strict` and `progress`. It serves one task at a
time.
"""
struct Solver <: Handle
    owner::Owner
    kernel::Symbol
    problem::Symbol
    node_count::Int
    solid_count::Int
end

function new_solver(owner::Owner, quadrature::Quadrature, kernel, problem, solid_count)
    weigh!(owner, 2000 * width(kernel) * length(quadrature))
    return Solver(owner, kernel, problem, length(quadrature), solid_count)
end

function Solver(quadrature::Quadrature, problem::Symbol;
                kernel::Symbol = problem in (:resistance, :mobility) ? :stokes : :laplace, options...)
    check_medium(kernel, options)
    owner = own_child(checked, ABI.byw_solver_create, ABI.byw_solver_destroy, quadrature,
                      constant(KERNELS, "kernel", kernel), constant(PROBLEMS, "problem", problem); options...)
    return new_solver(owner, quadrature, kernel, problem, body_count(quadrature))
end

describe(solver::Solver) = "$(solver.kernel), $(solver.problem), $(solver.node_count) nodes"
statistic_getter(::Solver) = ABI.byw_solver_get_statistic
refuse(solver::Solver) = ABI.byw_solver_set_guess(solver, REFUSED, C_NULL, C_NULL)

"Runs `call(single_layer, double_layer)`, which returns a status, and gathers the solution."
function gather(call, solver::Solver, guess, sets...; found...)
    guess === nothing || send_densities(ABI.byw_solver_set_guess, solver, guess.single_layer, guess.double_layer)
    extents = field_size(width(solver.kernel), solver.node_count, sets...)
    single_layer, double_layer = (kernel_zeros(solver.kernel, extents) for _ in 1:2)
    return deliver(call(as_doubles(single_layer), as_doubles(double_layer))) do
        (; found..., single_layer, double_layer, iterations = Int(statistic(solver, :iterations)),
         residual = statistic(solver, :residual), error = statistic(solver, :error))
    end
end

"The size of one set of data, with the components of each of two fields in one dimension."
function data_size(solver::Solver)
    extents = (width(solver.kernel), solver.node_count)
    return solver.problem in (:transmission, :described) ? (prod(extents), 2) : extents
end

"Two fields of vectors may also have the components and the nodes along dimensions of their own."
function joined(solver::Solver, data)
    is_split = size(data)[1:min(3, end)] == (3, solver.node_count, 2) && data_size(solver) == (3 * solver.node_count, 2)
    return is_split ? reshape(data, :, size(data)[3:end]...) : data
end

"""
    solve(solver, data; guess) -> (; single_layer, double_layer, iterations, residual, error)

`data` has a density's size. For `:transmission` it is n × 2, 3 × n × 2 or one vector: the jump of u, then
that of the flux. `guess` is an earlier solution. Without convergence it
throws a [`BywError`](@ref) whose `best` is the best iterate.

`error` estimates the solution's relative error, and is -1 with `check = false`. Above the solver's `warn_above` it
gives a warning, or with `strict = true` a `BywError` whose `best` is the solution.
"""
function solve(solver::Solver, data::AbstractArray{<:Number}; guess = nothing)
    @sharing_refusal solver begin
        check_type("data", data, is_complex(solver.kernel))
        check_field("data", joined(solver, data), data_size(solver)...)
    end
    return gather(solver, guess) do single, double
        reading(packed -> ABI.byw_solver_solve(solver, doubles(data), packed, single, double), data)
    end
end

function solve(solver::Solver; guess = nothing)
    return gather((single, double) -> ABI.byw_solver_solve(solver, 0, C_NULL, single, double), solver, guess)
end

"""
    solve_many(solver, data)

[`solve`](@ref) for several sets of data, which share most of the work. The data and the densities have one more
dimension, for the sets. The statistics are those of the worst set.
"""
function solve_many(solver::Solver, data::AbstractArray{<:Number})
    sets, extents = set_count(data), data_size(solver)
    @sharing_refusal solver begin
        check_type("data", data, is_complex(solver.kernel))
        check_sets("data", joined(solver, data), extents..., sets)
    end
    return gather(solver, nothing, sets) do single, double
        per_set = (is_complex(solver.kernel) ? 2 : 1) * prod(extents)
        reading(packed -> ABI.byw_solver_solve_many(solver, sets, per_set, packed, single, double), data)
    end
end

"The library's arguments `count`, `centers`, `given` and `found`."
function rigid_arguments(given, centers)
    count = size(given, 2)
    known = shaped("given", given, (6, size(given)[2:end]...))
    points = centers === nothing ? C_NULL : shaped("centers", columns("centers", centers), (3, count))
    return count, points, known, zero(known)
end

"""
    solve_rigid(solver, given; centers, guess) -> (; found, single_layer, double_layer, iterations, residual, error)

For `:resistance`, motions are given and loads found; for `:mobility`, the reverse. Both are 6 × bodies, or 6 numbers
for one body: a velocity and an angular velocity, or a force and a torque on the fluid. `centers` are the points of
reference, by default the centroids.
"""
function solve_rigid(solver::Solver, given::AbstractVecOrMat{<:Real}; centers = nothing, guess = nothing)
    count, points, known, found = rigid_arguments(given, centers)
    return gather(solver, guess; found) do single, double
        ABI.byw_solver_solve_rigid(solver, count, points, known, found, single, double)
    end
end

"""
    solve_rigid_many(solver, given; centers)

Likewise for [`solve_rigid`](@ref): `given` and `found` are 6 × bodies × sets.
"""
function solve_rigid_many(solver::Solver, given::AbstractArray{<:Real,3}; centers = nothing)
    count, points, known, found = rigid_arguments(given, centers)
    return gather(solver, nothing, size(given, 3); found) do single, double
        ABI.byw_solver_solve_rigid_many(solver, size(given, 3), count, points, known, found, single, double)
    end
end

"""
    Potential(quadrature, solution; targets, options...)

The potential of what [`solve`](@ref) or [`solve_rigid`](@ref) returned for a `Solver`. It has the densities alone, and
`Solution(solver)` has the applied field too. For Helmholtz and Yukawa, give the `wavenumber` and `screening` again.
"""
function Potential(quadrature::Quadrature, solution::NamedTuple; options...)
    kernel = eltype(solution.single_layer) <: Complex ? :helmholtz : ndims(solution.single_layer) == 2 ? :stokes :
             haskey(options, :screening) ? :yukawa : :laplace
    return Potential(quadrature; kernel, solution.single_layer, solution.double_layer, options...)
end
