"""
    Byw.ABI

`include/byw_abi.h` and `include/byw_mpi.h`, declaration for declaration. The headers document each function.
"""
module ABI

include("loading.jl")
include("own_library.jl")

const BYW_OK = Int32(0)
const BYW_ERROR_ARGUMENT = Int32(1)
const BYW_ERROR_MEMORY = Int32(2)
const BYW_ERROR_LIMIT = Int32(3)
const BYW_ERROR_OPTION = Int32(4)
const BYW_ERROR_NOT_FINITE = Int32(5)
const BYW_ERROR_SURFACE = Int32(6)
const BYW_ERROR_CALLBACK = Int32(7)
const BYW_ERROR_UNSUPPORTED = Int32(8)
const BYW_ERROR_NET_FLUX = Int32(9)
const BYW_ERROR_NOT_CONVERGED = Int32(10)
const BYW_ERROR_CANCELLED = Int32(11)
const BYW_ERROR_FILE = Int32(12)
const BYW_ERROR_FORMAT = Int32(13)
const BYW_ERROR_UNRESOLVED = Int32(14)

const BYW_ABI_VERSION = Int32(2)

const BYW_UNION = Int32(1)
const BYW_INTERSECTION = Int32(2)
const BYW_DIFFERENCE = Int32(3)

const BYW_LAPLACE = Int32(1)
const BYW_STOKES = Int32(2)
const BYW_HELMHOLTZ = Int32(3)
const BYW_YUKAWA = Int32(4)

const BYW_VALUE = Int32(1)
const BYW_GRADIENT = Int32(2)
const BYW_NORMAL_DERIVATIVE = Int32(3)
const BYW_PRESSURE = Int32(4)
const BYW_TRACTION = Int32(5)

const BYW_SINGLE_LAYER = Int32(1)
const BYW_DOUBLE_LAYER = Int32(2)

const BYW_DIRICHLET_INSIDE = Int32(1)
const BYW_DIRICHLET_OUTSIDE = Int32(2)
const BYW_NEUMANN_INSIDE = Int32(3)
const BYW_NEUMANN_OUTSIDE = Int32(4)
const BYW_TRANSMISSION = Int32(5)
const BYW_RESISTANCE = Int32(6)
const BYW_MOBILITY = Int32(7)

const BYW_INSIDE = Int32(-1)
const BYW_OUTSIDE = Int32(1)

const BYW_FIXED = Int32(1)
const BYW_FLOATING = Int32(2)
const BYW_GIVEN_FLUX = Int32(3)
const BYW_ROBIN = Int32(4)
const BYW_INTERFACE = Int32(5)

const BYW_CHARGE = Int32(1)
const BYW_DIPOLE = Int32(2)
const BYW_MEAN_VALUE = Int32(3)
const BYW_FORCE = Int32(4)
const BYW_TORQUE = Int32(5)
const BYW_STRESSLET = Int32(6)
const BYW_MOTION = Int32(7)

const Address = Ptr{Cvoid}
const Doubles = Ptr{Float64}
const Integers = Ptr{Int64}

@abi byw_version()::Cstring
@abi byw_abi_version()::Int32
@abi byw_last_error()::Cstring
@abi byw_last_warning()::Cstring
@abi byw_status_message(status::Int32)::Cstring
@abi byw_instruction_set()::Cstring

@abi byw_options_create(out::Ptr{Address})::Int32
@abi byw_options_set_real(options::Address, name::Cstring, value::Float64)::Int32
@abi byw_options_set_integer(options::Address, name::Cstring, value::Int64)::Int32
@abi byw_options_set_text(options::Address, name::Cstring, value::Cstring)::Int32
@abi byw_options_set_progress(options::Address, progress::Address, context::Address)::Int32
@abi byw_options_destroy(options::Address)::Cvoid

@abi byw_surface_create_function(value::Address, gradient::Address, context::Address, lower::Doubles, upper::Doubles,
                                 out::Ptr{Address})::Int32
@abi byw_surface_create_grid(shape::Integers, origin::Doubles, spacing::Doubles, values::Doubles, options::Address,
                             out::Ptr{Address})::Int32
@abi byw_surface_create_mesh(vertex_count::Int64, vertices::Doubles, triangle_count::Int64, triangles::Integers,
                             options::Address, out::Ptr{Address})::Int32
@abi byw_surface_read_mesh(path::Cstring, options::Address, out::Ptr{Address})::Int32
@abi byw_surface_create_ellipsoid(center::Doubles, semi_axes::Doubles, rotation::Doubles, out::Ptr{Address})::Int32
@abi byw_surface_create_torus(center::Doubles, major_radius::Float64, minor_radius::Float64, rotation::Doubles,
                              out::Ptr{Address})::Int32
@abi byw_surface_create_box(center::Doubles, half_sides::Doubles, rounding::Float64, rotation::Doubles,
                            out::Ptr{Address})::Int32
@abi byw_surface_create_cylinder(center::Doubles, radius::Float64, half_length::Float64, rounding::Float64,
                                 rotation::Doubles, out::Ptr{Address})::Int32
@abi byw_surface_create_molecule(count::Int64, centers::Doubles, radii::Doubles, decay::Float64,
                                 out::Ptr{Address})::Int32
@abi byw_surface_create_group(count::Int64, bodies::Ptr{Address}, out::Ptr{Address})::Int32
@abi byw_surface_create_copy(original::Address, shift::Doubles, scale::Float64, rotation::Doubles,
                             out::Ptr{Address})::Int32
@abi byw_surface_create_blend(first::Address, second::Address, operation::Int32, radius::Float64, options::Address,
                              out::Ptr{Address})::Int32
@abi byw_surface_get_statistic(surface::Address, name::Cstring, value::Doubles)::Int32
@abi byw_surface_destroy(surface::Address)::Cvoid

@abi byw_quadrature_create(surface::Address, spacing::Float64, options::Address, out::Ptr{Address})::Int32
@abi byw_quadrature_create_adaptive(surface::Address, accuracy::Float64, options::Address, out::Ptr{Address})::Int32
@abi byw_quadrature_size(quadrature::Address)::Int64
@abi byw_quadrature_get_nodes(quadrature::Address, count::Int64, points::Doubles, normals::Doubles,
                              weights::Doubles)::Int32
@abi byw_quadrature_get_spacings(quadrature::Address, count::Int64, spacings::Doubles)::Int32
@abi byw_quadrature_body_count(quadrature::Address)::Int64
@abi byw_quadrature_get_bodies(quadrature::Address, count::Int64, bodies::Integers)::Int32
@abi byw_quadrature_get_curvatures(quadrature::Address, count::Int64, mean::Doubles, gaussian::Doubles)::Int32
@abi byw_quadrature_integrate(quadrature::Address, length::Int64, values::Doubles, integral::Doubles)::Int32
@abi byw_quadrature_integrate_bodies(quadrature::Address, length::Int64, values::Doubles, result_length::Int64,
                                     integrals::Doubles)::Int32
@abi byw_quadrature_interpolate(quadrature::Address, length::Int64, values::Doubles, count::Int64, points::Doubles,
                                result::Doubles)::Int32
@abi byw_quadrature_refine(quadrature::Address, accuracy::Float64, length::Int64, values::Doubles, options::Address,
                           out::Ptr{Address})::Int32
@abi byw_quadrature_get_statistic(quadrature::Address, name::Cstring, value::Doubles)::Int32
@abi byw_quadrature_destroy(quadrature::Address)::Cvoid

@abi byw_potential_create(quadrature::Address, kernel::Int32, options::Address, out::Ptr{Address})::Int32
@abi byw_potential_set_targets(potential::Address, count::Int64, points::Doubles)::Int32
@abi byw_potential_reset_targets(potential::Address)::Int32
@abi byw_potential_target_count(potential::Address)::Int64
@abi byw_potential_set_densities(potential::Address, length::Int64, single_layer::Doubles, double_layer::Doubles)::Int32
@abi byw_potential_get_densities(potential::Address, length::Int64, single_layer::Doubles, double_layer::Doubles)::Int32
@abi byw_potential_get_quadrature(potential::Address, out::Ptr{Address})::Int32
@abi byw_potential_evaluate(potential::Address, quantity::Int32, length::Int64, result::Doubles)::Int32
@abi byw_potential_evaluate_many(potential::Address, quantity::Int32, sets::Int64, length::Int64,
                                 single_layers::Doubles, double_layers::Doubles, result_length::Int64,
                                 results::Doubles)::Int32
@abi byw_potential_evaluate_grid(potential::Address, quantity::Int32, shape::Integers, origin::Doubles,
                                 spacing::Doubles, length::Int64, result::Doubles)::Int32
@abi byw_potential_estimate_error(potential::Address, length::Int64, result::Doubles)::Int32
@abi byw_potential_estimate_quantity_error(potential::Address, quantity::Int32, length::Int64, result::Doubles)::Int32
@abi byw_potential_get_matrix(potential::Address, quantity::Int32, layer::Int32, length::Int64, matrix::Doubles)::Int32
@abi byw_potential_apply_transpose(potential::Address, quantity::Int32, layer::Int32, length::Int64, values::Doubles,
                                   result_length::Int64, result::Doubles)::Int32
@abi byw_potential_get_statistic(potential::Address, name::Cstring, value::Doubles)::Int32
@abi byw_potential_destroy(potential::Address)::Cvoid

@abi byw_solver_create(quadrature::Address, kernel::Int32, problem::Int32, options::Address, out::Ptr{Address})::Int32
@abi byw_solver_solve(solver::Address, length::Int64, data::Doubles, single_layer::Doubles,
                      double_layer::Doubles)::Int32
@abi byw_solver_solve_rigid(solver::Address, count::Int64, centers::Doubles, given::Doubles, found::Doubles,
                            single_layer::Doubles, double_layer::Doubles)::Int32
@abi byw_solver_solve_many(solver::Address, sets::Int64, length::Int64, data::Doubles, single_layer::Doubles,
                           double_layer::Doubles)::Int32
@abi byw_solver_solve_rigid_many(solver::Address, sets::Int64, count::Int64, centers::Doubles, given::Doubles,
                                 found::Doubles, single_layer::Doubles, double_layer::Doubles)::Int32
@abi byw_solver_set_guess(solver::Address, length::Int64, single_layer::Doubles, double_layer::Doubles)::Int32
@abi byw_solver_get_statistic(solver::Address, name::Cstring, value::Doubles)::Int32
@abi byw_solver_destroy(solver::Address)::Cvoid

@abi byw_solve(surface::Address, kernel::Int32, problem::Int32, data::Address, context::Address, accuracy::Float64,
               options::Address, solution::Ptr{Address})::Int32
@abi byw_solve_rigid(surface::Address, problem::Int32, count::Int64, centers::Doubles, given::Doubles, found::Doubles,
                     slip::Address, context::Address, accuracy::Float64, options::Address,
                     solution::Ptr{Address})::Int32

@abi byw_problem_create(kernel::Int32, side::Int32, count::Int64, conditions::Ptr{Int32}, coefficients::Doubles,
                        given::Doubles, centers::Doubles, out::Ptr{Address})::Int32
@abi byw_problem_set_applied(problem::Address, value::Doubles, gradient::Doubles, count::Int64, points::Doubles,
                             strengths::Doubles)::Int32
@abi byw_problem_set_plane_waves(problem::Address, count::Int64, directions::Doubles, amplitudes::Doubles)::Int32
@abi byw_problem_destroy(problem::Address)::Cvoid
@abi byw_solver_create_for(quadrature::Address, problem::Address, options::Address, out::Ptr{Address})::Int32
@abi byw_solve_problem(surface::Address, problem::Address, data::Address, context::Address, accuracy::Float64,
                       options::Address, solution::Ptr{Address})::Int32

@abi byw_solver_get_solution(solver::Address, out::Ptr{Address})::Int32
@abi byw_solution_get_value(solution::Address, side::Int32, length::Int64, result::Doubles)::Int32
@abi byw_solution_get_flux(solution::Address, side::Int32, length::Int64, result::Doubles)::Int32
@abi byw_solution_get_far_field(solution::Address, count::Int64, directions::Doubles, result::Doubles)::Int32
@abi byw_solution_get_property(solution::Address, property::Int32, length::Int64, result::Doubles)::Int32
@abi byw_solver_solve_matrix(solver::Address, length::Int64, matrix::Doubles)::Int32
@abi byw_solve_matrix(surface::Address, problem::Address, accuracy::Float64, options::Address, length::Int64,
                      matrix::Doubles, error::Doubles)::Int32

@abi byw_write_vtp(path::Cstring, quadrature::Address, field_count::Int64, names::Ptr{Cstring}, components::Integers,
                   length::Int64, values::Doubles)::Int32
@abi byw_write_triangles(path::Cstring, quadrature::Address, field_count::Int64, names::Ptr{Cstring},
                         components::Integers, length::Int64, values::Doubles)::Int32
@abi byw_write_vti(path::Cstring, shape::Integers, origin::Doubles, spacing::Doubles, field_count::Int64,
                   names::Ptr{Cstring}, components::Integers, length::Int64, values::Doubles)::Int32
@abi byw_read_pqr(path::Cstring, capacity::Int64, count::Integers, centers::Doubles, charges::Doubles,
                  radii::Doubles)::Int32

# Only where MPI_Comm is as wide as a pointer.
@abi byw_mpi_set_communicator(options::Ptr{Cvoid}, communicator::Ptr{Cvoid})::Int32
@abi byw_mpi_set_fortran_communicator(options::Ptr{Cvoid}, communicator::Int64)::Int32

end
