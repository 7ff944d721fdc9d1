const LAYERS = (single_layer = ABI.BYW_SINGLE_LAYER, double_layer = ABI.BYW_DOUBLE_LAYER)

"""
    LayerOperator(quadrature, layer; quantity = :value, kernel = :laplace, targets, options...)

The linear map from the density of `:single_layer` or `:double_layer` to a quantity at the targets, by default the
nodes. It has `size`, `eltype`, `*` and `mul!`, which allocates nothing, so Krylov packages take it. `Matrix` gives its
entries. Adding a multiple of `I` or scaling gives another operator on the same potential, as in `I / 2 + D`.

With `quantity = :normal_derivative` it is the adjoint double layer S′ or the hypersingular D′.
"""
struct LayerOperator
    potential::Potential
    layer::Symbol
    quantity::Symbol
    # The operator is scale * (the layer) + diagonal * I.
    scale::Float64
    diagonal::Float64
    scratch::Vector{Float64}
end

function LayerOperator(quadrature::Quadrature, layer::Symbol; quantity::Symbol = :value, options...)
    constant(LAYERS, "layer", layer)
    constant(QUANTITIES, "quantity", quantity)
    potential = Potential(quadrature; options...)
    rows = width(potential.kernel, quantity) * target_count(potential)
    return LayerOperator(potential, layer, quantity, 1, 0, zeros(rows))
end

Base.size(A::LayerOperator) = (length(A.scratch), width(A.potential.kernel) * A.potential.node_count)
Base.size(A::LayerOperator, dimension::Integer) = dimension <= 2 ? size(A)[dimension] : 1
Base.eltype(::Type{LayerOperator}) = Float64
Base.close(A::LayerOperator) = close(A.potential)
Base.isopen(A::LayerOperator) = isopen(A.potential)

function Base.show(io::IO, A::LayerOperator)
    print(io, join(size(A), "×"), " LayerOperator(", A.potential.kernel, ", ", A.layer, " to ", A.quantity,
          isopen(A) ? ")" : ", closed)")
end

function LinearAlgebra.mul!(y::AbstractVector, A::LayerOperator, x::AbstractVector, α::Number = true, β::Number = false)
    check_shape("the product", y, (size(A, 1),))
    if A.layer == :single_layer
        set_densities!(A.potential; single_layer = x)
    else
        set_densities!(A.potential; double_layer = x)
    end
    product = evaluate!(A.scratch, A.potential, A.quantity)
    product .*= A.scale
    iszero(A.diagonal) || (product .+= A.diagonal .* x)
    # With β = 0, y may hold anything, NaN included.
    return iszero(β) ? (y .= α .* product) : (y .= α .* product .+ β .* y)
end

function LinearAlgebra.mul!(Y::AbstractMatrix, A::LayerOperator, X::AbstractMatrix, α::Number = true, β::Number = false)
    check_shape("the product", Y, (size(A, 1), size(X, 2)))
    foreach((y, x) -> LinearAlgebra.mul!(y, A, x, α, β), eachcol(Y), eachcol(X))
    return Y
end

Base.:*(A::LayerOperator, x::AbstractVecOrMat) = LinearAlgebra.mul!(zeros(size(A, 1), size(x)[2:end]...), A, x)

function Base.:*(factor::Real, A::LayerOperator)
    return LayerOperator(A.potential, A.layer, A.quantity, factor * A.scale, factor * A.diagonal, A.scratch)
end

function Base.:+(A::LayerOperator, J::LinearAlgebra.UniformScaling)
    LinearAlgebra.checksquare(A)
    return LayerOperator(A.potential, A.layer, A.quantity, A.scale, A.diagonal + J.λ, A.scratch)
end

Base.:*(A::LayerOperator, factor::Real) = factor * A
Base.:-(A::LayerOperator) = -1 * A
Base.:+(J::LinearAlgebra.UniformScaling, A::LayerOperator) = A + J
Base.:-(A::LayerOperator, J::LinearAlgebra.UniformScaling) = A + -J
Base.:-(J::LinearAlgebra.UniformScaling, A::LayerOperator) = -A + J

function Base.Matrix(A::LayerOperator)
    matrix = Matrix{Float64}(undef, size(A))
    check(ABI.byw_potential_get_matrix(A.potential, QUANTITIES[A.quantity], LAYERS[A.layer], length(matrix), matrix))
    matrix .*= A.scale
    matrix[LinearAlgebra.diagind(matrix)] .+= A.diagonal
    return matrix
end
