"""
Single and double layer potentials on level-set surfaces, as accurate on and near the surface as far from it.

Give [`solve`](@ref) a [`Surface`](@ref), a problem, a function for the boundary data and an accuracy, and call the
[`Solution`](@ref) at any point.

For the single steps, build a [`Quadrature`](@ref), give a [`Potential`](@ref) densities at the [`nodes`](@ref), and
[`evaluate`](@ref). A [`Solver`](@ref) finds the densities from data at the nodes, and a [`LayerOperator`](@ref) serves
solvers of your own.
"""
module Byw

import LinearAlgebra

export BywError
export Surface, sphere, ellipsoid, torus, molecule, rounded_box, rounded_cylinder
# `refine` and `interpolate` stay unexported: a program that also uses a package which exports them would stop working.
export Quadrature, nodes, spacings, bodies, body_count, curvatures, integrate, statistic, resolution
export Potential, set_targets!, reset_targets!, target_count, set_densities!, densities
export evaluate, evaluate!, evaluate_many, evaluate_grid, evaluate_grid!, estimate_error
export LayerOperator, Solver, Solution, solve, solve_many, solve_rigid, solve_rigid_many
export BoundaryProblem, surface_value, surface_flux, body_property, far_field
export solve_matrix, capacitance_matrix, resistance_matrix, mobility_matrix
export read_mesh, read_pqr, write_triangles, write_vtp, write_vti

include("abi.jl")
include("errors.jl")
include("handles.jl")
include("arrays.jl")
include("ranks.jl")
include("options.jl")
include("surfaces.jl")
include("quadratures.jl")
include("potentials.jl")
include("maps.jl")
include("operators.jl")
include("solvers.jl")
include("boundary_data.jl")
include("solutions.jl")
include("problems.jl")
include("results.jl")
include("files.jl")

"The release of the loaded library."
version() = VersionNumber(unsafe_string(ABI.byw_version()))

"The vector loops in use: `:avx512`, `:avx2` or `:portable`."
instruction_set() = Symbol(unsafe_string(ABI.byw_instruction_set()))

end
