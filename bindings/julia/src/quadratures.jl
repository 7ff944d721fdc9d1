"""
    Quadrature(surface; accuracy, max_levels, max_nodes, smallest_feature, options...)
    Quadrature(surface, spacing; method, theta, shift, warn_above, strict, threads, memory_limit, progress)

Nodes on a surface, with normals and weights. `length` gives their number.

With an `accuracy` the spacing follows the surface's shape, so that potentials of densities as smooth as the surface
have that relative error. With a `spacing` the nodes lie where the lines of the lattice `shift + spacing * Z³` cross the
surface without grazing it. `theta` is ignored unless `method = :corrected`. A surface that the nodes do not resolve
gives a warning, or with `strict = true` a [`BywError`](@ref) whose `best` is the quadrature.

Here and in every constructor, keywords are the library's options, and `progress(stage, fraction, residual)` is told
of long work. It cancels by returning `:cancel` or by throwing.

With a `communicator` of MPI.jl, each rank gets its own share of the nodes, here and in all that is built on them.
"""
struct Quadrature <: Handle
    owner::Owner

    Quadrature(owner::Owner) = new(weigh!(owner, 200 * ABI.byw_quadrature_size(owner)))
end

function new_quadrature(create, parent::Handle, arguments...; options...)
    return own_child(create, ABI.byw_quadrature_destroy, parent, arguments...; options...) do owner, status
        deliver(() -> Quadrature(owner), status)
    end
end

function Quadrature(surface::Surface; accuracy::Real, options...)
    return new_quadrature(ABI.byw_quadrature_create_adaptive, surface, accuracy; options...)
end

function Quadrature(surface::Surface, spacing::Real; options...)
    haskey(options, :accuracy) && throw(ArgumentError("both a spacing and an accuracy are given; give one of them"))
    return new_quadrature(ABI.byw_quadrature_create, surface, spacing; options...)
end

Base.length(quadrature::Quadrature) = Int(ABI.byw_quadrature_size(quadrature))

function describe(quadrature::Quadrature)
    coarsest, finest = statistic.(quadrature, (:spacing, :finest_spacing))
    finest == coarsest && return "$(length(quadrature)) nodes, spacing $coarsest"
    return "$(length(quadrature)) nodes, spacings $(round(finest; sigdigits = 3)) to $(round(coarsest; sigdigits = 3))"
end

statistic_getter(::Quadrature) = ABI.byw_quadrature_get_statistic
refuse(quadrature::Quadrature) = ABI.byw_quadrature_integrate(quadrature, REFUSED, [0.0], [0.0])

"""
    nodes(quadrature) -> (; points, normals, weights)

The points and outward unit normals, each 3 × n, and the n weights.
"""
function nodes(quadrature::Quadrature)
    count = length(quadrature)
    points, normals, weights = zeros(3, count), zeros(3, count), zeros(count)
    check(ABI.byw_quadrature_get_nodes(quadrature, count, points, normals, weights))
    return (; points, normals, weights)
end

"The spacing of the lattice at each node."
function spacings(quadrature::Quadrature)
    values = zeros(length(quadrature))
    check(ABI.byw_quadrature_get_spacings(quadrature, length(values), values))
    return values
end

"The number of bodies, which are the connected closed sheets: a hollow shell has two."
body_count(quadrature::Quadrature) = Int(ABI.byw_quadrature_body_count(quadrature))

"Each node's body, from 1."
function bodies(quadrature::Quadrature)
    numbers = zeros(Int64, length(quadrature))
    check(ABI.byw_quadrature_get_bodies(quadrature, length(numbers), numbers))
    return numbers .+= 1
end

"""
    curvatures(quadrature) -> (; mean, gaussian)

The curvatures at the nodes. The mean curvature is 1/R on a sphere.
"""
function curvatures(quadrature::Quadrature)
    count = length(quadrature)
    mean, gaussian = zeros(count), zeros(count)
    check(ABI.byw_quadrature_get_curvatures(quadrature, count, mean, gaussian))
    return (; mean, gaussian)
end

"""
    integrate(values, quadrature; by_body = false)
    integrate(f, quadrature; by_body = false)

The surface integral of n values at the nodes, or of `f(x)`. Values of size k × n, or an `f` that gives a vector, have
k integrals, and likewise for more dimensions. With `by_body` the result has one more dimension, for the bodies.
"""
function integrate(values::AbstractArray{<:Number}, quadrature::Quadrature; by_body::Bool = false)
    check_node_values(values, quadrature)
    components = size(values)[1:end-1]
    integrals = zeros(number_type(values), components..., body_count(quadrature))
    reading(values) do packed
        check(ABI.byw_quadrature_integrate_bodies(quadrature, doubles(values), packed, doubles(integrals),
                                                  as_doubles(integrals)))
    end
    by_body && return integrals
    # A row of values is one function, as a vector of them is.
    components in ((), (1,)) && return sum(integrals)
    return reshape(sum(integrals; dims = ndims(integrals)), components)
end

function integrate(f, quadrature::Quadrature; by_body::Bool = false)
    samples = @sharing_refusal quadrature map(f, eachcol(nodes(quadrature).points))
    # A rank with no nodes asks at the origin, for the size and the type alone.
    examples = isempty(samples) ? [@sharing_refusal quadrature f(zeros(3))] : samples
    components = size(collect(first(examples)))
    T = any(sample -> eltype(sample) <: Complex, examples) ? ComplexF64 : Float64
    values = T[value for sample in samples for value in sample]
    return integrate(reshape(values, components..., length(samples)), quadrature; by_body)
end

function check_node_values(values, quadrature)
    @sharing_refusal quadrature check_shape("values", values, (size(values)[1:end-1]..., length(quadrature)))
end

"""
    Byw.interpolate(values, quadrature, points)

From n values at the nodes, or k × n, those at the surface's closest point to each of `points`. These are 3 × m, a
vector of points or one point, and must lie within a few spacings of the surface.
"""
function interpolate(values::AbstractVecOrMat{<:Number}, quadrature::Quadrature, points)
    check_node_values(values, quadrature)
    matrix = @sharing_refusal quadrature Array{Float64}(columns("points", points))
    result = zeros(number_type(values), size(values)[1:end-1]..., size(matrix, 2))
    reading(values) do packed
        check(ABI.byw_quadrature_interpolate(quadrature, doubles(values), packed, size(matrix, 2), matrix,
                                             as_doubles(result)))
    end
    return at_points(result, points)
end

"""
    Byw.refine(values, quadrature; accuracy, options...)

A new quadrature that is finer where the nodes do not resolve `values` (n, or k × n) to the relative accuracy. One call
is one step: take the values at the new nodes and call again, until `statistic(quadrature, :nodes)` stays the same.
"""
function refine(values::AbstractVecOrMat{<:Number}, quadrature::Quadrature; accuracy::Real, options...)
    check_node_values(values, quadrature)
    return reading(values) do packed
        new_quadrature(ABI.byw_quadrature_refine, quadrature, accuracy, doubles(values), packed; options...)
    end
end

const REPORT = (:spacing, :area, :volume, :bodies, :curvature, :thinnest, :under_resolved, :suggested_spacing, :error,
                :levels, :finest_spacing)

"""
    resolution(quadrature)

The resolution report as a named tuple: $(join(REPORT, ", ")).
"""
resolution(quadrature::Quadrature) = NamedTuple{REPORT}(statistic.(quadrature, REPORT))
