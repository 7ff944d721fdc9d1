const PROPERTIES = (charge = (ABI.BYW_CHARGE, ()), dipole = (ABI.BYW_DIPOLE, (3,)), mean_value = (ABI.BYW_MEAN_VALUE, ()),
                    force = (ABI.BYW_FORCE, (3,)), torque = (ABI.BYW_TORQUE, (3,)),
                    stresslet = (ABI.BYW_STRESSLET, (3, 3)), motion = (ABI.BYW_MOTION, (6,)))

"""
    Solution(solver)

The solver's latest solution, with its applied field and its physical results.
"""
function Solution(solver::Solver)
    owner = own(ABI.byw_solver_get_solution, ABI.byw_potential_destroy, solver; roots = solver.owner.roots)
    return solution_of(owner, solver.kernel, solver.problem, nothing)
end

function on_surface(getter, u::Solution, side)
    values = kernel_zeros(u.kernel, field_size(width(u.kernel), u.node_count))
    code = side === nothing ? Int32(0) : constant(SIDES, "side", side)
    lock(() -> check(getter(u, code, doubles(values), as_doubles(values))), u.lock)
    return values
end

"""
    surface_value(u; side)

A [`Solution`](@ref)'s value at the nodes of `Quadrature(u)`. On an interface it is the limit from `side`, by default
`:outside`. On any other body it is that from the side which is solved for.
"""
surface_value(u::Solution; side = nothing) = on_surface(ABI.byw_solution_get_value, u, side)

"""
    surface_flux(u; side)

Likewise the coefficient times the normal derivative, or for `:stokes` the traction.
"""
surface_flux(u::Solution; side = nothing) = on_surface(ABI.byw_solution_get_flux, u, side)

"""
    body_property(u, name)

A property of each body, with the bodies along the last dimension. For `:laplace` the names are `:charge`, `:dipole` and
`:mean_value`, which is a conductor's potential. For `:stokes` they are `:force` and `:torque` on the fluid,
`:stresslet`, and `:motion`: a velocity and an angular velocity.
"""
function body_property(u::Solution, name::Symbol)
    code, extents = constant(PROPERTIES, "property", name)
    quadrature = Quadrature(u)
    values = zeros(extents..., body_count(quadrature))
    close(quadrature)
    lock(() -> check(ABI.byw_solution_get_property(u, code, length(values), values)), u.lock)
    return values
end

"""
    far_field(u, directions)

The pattern F of a Helmholtz solution's scattered wave, or of a potential, which far away is `F * exp(im * k * r) / r`.
`directions` is one vector, a vector of them or a 3 × m matrix.
"""
function far_field(u::AbstractPotential, directions)
    ways = @sharing_refusal u Array{Float64}(columns("directions", directions))
    pattern = zeros(ComplexF64, size(ways, 2))
    check(ABI.byw_solution_get_far_field(u, length(pattern), ways, as_doubles(pattern)))
    return at_points(pattern, directions)
end

square_for(kernel, solids) = zeros(mode_count(kernel) * solids, mode_count(kernel) * solids)

"""
    solve_matrix(solver)
    solve_matrix(surface, problem::BoundaryProblem; accuracy, options...)

The matrix that takes what is given on the fixed and floating bodies to what is found on them. A solver for
`:dirichlet_outside`, `:resistance` or `:mobility` gives the capacitance, resistance or mobility matrix.
"""
function solve_matrix(solver::Solver)
    matrix = square_for(solver.kernel, solver.solid_count)
    return deliver(() -> matrix, ABI.byw_solver_solve_matrix(solver, length(matrix), matrix))
end

function solve_matrix(surface::Surface, problem::BoundaryProblem; accuracy::Real, options...)
    matrix = square_for(problem.kernel, solid_count(problem))
    return with_options(true; options...) do chosen, _
        deliver(() -> matrix, ABI.byw_solve_matrix(surface, problem, accuracy, chosen, length(matrix), matrix, C_NULL))
    end
end

function matrix_of(surface::Surface, kernel, condition; accuracy::Real, centers = nothing, options...)
    quadrature = Quadrature(surface; accuracy, options..., warn_above = 1e300)
    problem = BoundaryProblem(fill(condition, body_count(quadrature)); kernel, centers)
    close(quadrature)
    return solve_matrix(surface, problem; accuracy, options...)
end

"""
    capacitance_matrix(surface; accuracy, options...)

The charges on the bodies for a unit potential on each in turn, with a permittivity of 1.
"""
capacitance_matrix(surface::Surface; options...) = matrix_of(surface, :laplace, :fixed; options...)

"""
    resistance_matrix(surface; accuracy, centers, options...)

The forces and torques on the fluid for each unit motion in turn, with a viscosity of 1. Each body has 6 rows.
"""
resistance_matrix(surface::Surface; options...) = matrix_of(surface, :stokes, :fixed; options...)

"""
    mobility_matrix(surface; accuracy, centers, options...)

The inverse of the [`resistance_matrix`](@ref), found directly.
"""
mobility_matrix(surface::Surface; options...) = matrix_of(surface, :stokes, :floating; options...)
