const KERNELS = (laplace = ABI.BYW_LAPLACE, stokes = ABI.BYW_STOKES, helmholtz = ABI.BYW_HELMHOLTZ,
                 yukawa = ABI.BYW_YUKAWA)
const QUANTITIES = (value = ABI.BYW_VALUE, gradient = ABI.BYW_GRADIENT, normal_derivative = ABI.BYW_NORMAL_DERIVATIVE,
                    pressure = ABI.BYW_PRESSURE, traction = ABI.BYW_TRACTION)

"A quantity's values per point. A density has as many as `:value`."
function width(kernel::Symbol, quantity::Symbol = :value)
    of_density = kernel == :stokes ? 3 : 1
    return quantity == :value ? of_density : quantity == :gradient ? 3of_density : quantity == :traction ? 3 : 1
end

is_complex(kernel::Symbol) = kernel == :helmholtz
number_type(kernel::Symbol) = is_complex(kernel) ? ComplexF64 : Float64

"A wavenumber or a screening that the kernel would ignore is most likely meant for another kernel."
function check_medium(kernel::Symbol, options)
    for (name, kernels) in ((:wavenumber, (:helmholtz,)), (:screening, (:helmholtz, :yukawa)))
        get(options, name, 0) == 0 || kernel in kernels ||
            throw(ArgumentError("the kernel :$kernel has no $name; pass kernel = :$(last(kernels))"))
    end
end

"Zeros of the kernel's type."
kernel_zeros(kernel::Symbol, extents) = is_complex(kernel) ? zeros(ComplexF64, extents) : zeros(Float64, extents)

"A `Potential` or a `Solution`. Each has the fields `owner`, `kernel` and `node_count`."
abstract type AbstractPotential <: Handle end

"""
    Potential(quadrature; kernel = :laplace, single_layer, double_layer, targets, options...)

`S[single_layer] + D[double_layer]` for the kernel `:laplace`, `:stokes`, `:helmholtz` or `:yukawa`. The densities start
as zero and the targets as the nodes. Options include `tolerance`, `side`, `summation`, `threads` and `progress`. It
serves one task at a time.

Helmholtz needs `wavenumber`, may have `screening`, and has complex densities and results. Yukawa needs `screening`.
"""
struct Potential <: AbstractPotential
    owner::Owner
    kernel::Symbol
    node_count::Int
end

function Potential(quadrature::Quadrature; kernel::Symbol = :laplace, single_layer = nothing, double_layer = nothing,
                   targets = nothing, options...)
    code = constant(KERNELS, "kernel", kernel)
    check_medium(kernel, options)
    potential = own_child(ABI.byw_potential_create, ABI.byw_potential_destroy, quadrature, code;
                          options...) do owner, status
        result = () -> weigh!(Potential(owner, kernel, length(quadrature)))
        # Only a complex kernel sets the warning.
        is_complex(kernel) ? deliver(result, status) : (check(status); result())
    end::Potential
    single_layer === double_layer === nothing || set_densities!(potential; single_layer, double_layer)
    return targets === nothing ? potential : set_targets!(potential, targets)
end

function weigh!(potential::AbstractPotential)
    bytes = is_complex(potential.kernel) ? 1000 : 500
    weigh!(potential.owner, bytes * width(potential.kernel) * (potential.node_count + target_count(potential)))
    return potential
end

function describe(potential::Potential)
    return "$(potential.kernel), $(potential.node_count) nodes, $(target_count(potential)) targets"
end

statistic_getter(::AbstractPotential) = ABI.byw_potential_get_statistic
refuse(potential::AbstractPotential) = ABI.byw_potential_set_densities(potential, REFUSED, C_NULL, C_NULL)

"The number of targets."
target_count(potential::AbstractPotential) = Int(ABI.byw_potential_target_count(potential))

"""
    set_targets!(potential, points)

`points` is 3 × m, a vector of points or one point, anywhere in space. Their geometry is kept for later evaluations.
"""
function set_targets!(potential::AbstractPotential, points)
    matrix = @sharing_refusal potential columns("targets", points)
    reading(packed -> check(ABI.byw_potential_set_targets(potential, size(matrix, 2), packed)), matrix)
    return weigh!(potential)
end

"Makes the nodes the targets again."
function reset_targets!(potential::AbstractPotential)
    check(ABI.byw_potential_reset_targets(potential))
    return weigh!(potential)
end

function check_types(kernel::Symbol, single_layer, double_layer)
    check_type("single_layer", single_layer, is_complex(kernel))
    check_type("double_layer", double_layer, is_complex(kernel))
end

"The doubles in a density."
density_length(handle) = (is_complex(handle.kernel) ? 2 : 1) * width(handle.kernel) * handle.node_count

"Checks a pair of densities and hands them to one of the library's setters."
function send_densities(setter::F, handle, single_layer, double_layer) where {F}
    components, count = width(handle.kernel), handle.node_count
    @sharing_refusal handle begin
        check_types(handle.kernel, single_layer, double_layer)
        check_field("single_layer", single_layer, components, count)
        check_field("double_layer", double_layer, components, count)
    end
    reading(single_layer) do single
        reading(double -> check(setter(handle, density_length(handle), single, double)), double_layer)
    end
    return handle
end

"""
    set_densities!(potential; single_layer, double_layer)

Each has n values, but for Stokes it is 3 × n or one vector. One that is left out becomes zero.
"""
function set_densities!(potential::Potential; single_layer = nothing, double_layer = nothing)
    return send_densities(ABI.byw_potential_set_densities, potential, single_layer, double_layer)
end

"""
    densities(potential) -> (; single_layer, double_layer)

Copies of the densities: n values each, but 3 × n for Stokes.
"""
function densities(potential::AbstractPotential)
    extents = field_size(width(potential.kernel), potential.node_count)
    single_layer, double_layer = (kernel_zeros(potential.kernel, extents) for _ in 1:2)
    check(ABI.byw_potential_get_densities(potential, doubles(single_layer), as_doubles(single_layer),
                                          as_doubles(double_layer)))
    return (; single_layer, double_layer)
end

"""
    Quadrature(potential)

The quadrature of a potential or a solution. It stays usable when that is closed.
"""
function Quadrature(potential::AbstractPotential)
    roots = potential.owner.roots
    return Quadrature(own(ABI.byw_potential_get_quadrature, ABI.byw_quadrature_destroy, potential; roots))
end

"""
    evaluate(potential, quantity = :value)

The quantity at the m targets: a vector, or 3 × m. Laplace has `:value`, `:gradient` and, at the nodes,
`:normal_derivative`. Stokes has `:value` (the velocity), `:pressure`, `:gradient` and, at the nodes, `:traction`. Its
gradient is 9 × m, and `reshape(gradient, 3, 3, :)[i, j, :]` is ∂uᵢ/∂xⱼ. Helmholtz and Yukawa have Laplace's quantities.
"""
function evaluate(potential::AbstractPotential, quantity::Symbol = :value)
    extents = field_size(width(potential.kernel, quantity), target_count(potential))
    return evaluate!(kernel_zeros(potential.kernel, extents), potential, quantity)
end

"""
    evaluate!(result, potential, quantity = :value)

[`evaluate`](@ref) in place. It allocates nothing if `result` is contiguous and holds `Float64`, or `ComplexF64`.
"""
function evaluate!(result::AbstractArray, potential::AbstractPotential, quantity::Symbol = :value)
    code = constant(QUANTITIES, "quantity", quantity)
    @sharing_refusal potential begin
        check_type("result", result, is_complex(potential.kernel))
        check_field("result", result, width(potential.kernel, quantity), target_count(potential))
    end
    return writing(packed -> check(ABI.byw_potential_evaluate(potential, code, length(packed), packed)), result)
end

"""
    evaluate_many(potential, quantity = :value; single_layer, double_layer)

[`evaluate`](@ref) for several sets of densities, which share much of the work. The densities and the result have one
more dimension, for the sets. The potential's own densities stay as they are.
"""
function evaluate_many(potential::AbstractPotential, quantity::Symbol = :value; single_layer = nothing,
                       double_layer = nothing)
    single_layer === double_layer === nothing && throw(ArgumentError("pass single_layer, double_layer or both"))
    code, sets = constant(QUANTITIES, "quantity", quantity), set_count(something(single_layer, double_layer))
    components, count = width(potential.kernel), potential.node_count
    @sharing_refusal potential begin
        check_types(potential.kernel, single_layer, double_layer)
        check_sets("single_layer", single_layer, components, count, sets)
        check_sets("double_layer", double_layer, components, count, sets)
    end
    extents = field_size(width(potential.kernel, quantity), target_count(potential))
    results = kernel_zeros(potential.kernel, (extents..., sets))
    result_length = (is_complex(potential.kernel) ? 2 : 1) * prod(extents)
    reading(single_layer) do single
        reading(double_layer) do double
            check(ABI.byw_potential_evaluate_many(potential, code, sets, density_length(potential), single, double,
                                                  result_length, as_doubles(results)))
        end
    end
    return results
end

"""
    evaluate_grid(potential, xs, ys, zs, quantity = :value)

The quantity on the grid of three ranges, as `u[i, j, k]` or for a vector `u[:, i, j, k]`. A number in place of a
range gives a plane. The potential's own targets stay as they are.
"""
function evaluate_grid(potential::AbstractPotential, xs::Axis, ys::Axis, zs::Axis, quantity::Symbol = :value)
    extents = field_size(width(potential.kernel, quantity), length.((xs, ys, zs))...)
    result = Array{number_type(potential.kernel)}(undef, extents)
    return evaluate_grid!(result, potential, xs, ys, zs, quantity)
end

"""
    evaluate_grid!(result, potential, xs, ys, zs, quantity = :value)

[`evaluate_grid`](@ref) in place.
"""
function evaluate_grid!(result::AbstractArray, potential::AbstractPotential, xs::Axis, ys::Axis, zs::Axis,
                        quantity::Symbol = :value)
    code = constant(QUANTITIES, "quantity", quantity)
    @sharing_refusal potential begin
        check_type("result", result, is_complex(potential.kernel))
        check_shape("result", result, field_size(width(potential.kernel, quantity), length.((xs, ys, zs))...))
    end
    shape, origin, spacing = grid(xs, ys, zs)
    return writing(result) do packed
        check(ABI.byw_potential_evaluate_grid(potential, code, shape, origin, spacing, length(packed), packed))
    end
end

"""
    estimate_error(potential, quantity = :value)

The likely size of the quantity's error at each target, and for a vector that of each component. It is an estimate, not
a bound.
"""
function estimate_error(potential::AbstractPotential, quantity::Symbol = :value)
    errors = zeros(target_count(potential))
    check(ABI.byw_potential_estimate_quantity_error(potential, constant(QUANTITIES, "quantity", quantity),
                                                    length(errors), errors))
    return errors
end
