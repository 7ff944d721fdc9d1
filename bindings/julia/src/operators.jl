"""
    LayerOperator(quadrature, layer; quantity = :value, kernel = :laplace, targets, options...)

The linear map from the density of `:single_layer` or `:double_layer` to a quantity at the targets, by default the
nodes. With `quantity = :normal_derivative` it is the adjoint double layer S′ or the hypersingular D′.

It has `size`, `eltype`, `*`, `mul!` and `adjoint`, so Krylov packages take it. It multiplies vectors and matrices, real
or complex. With vectors of its own type, `mul!` on layers allocates nothing. `Matrix` gives its entries.

Sums, multiples, products and transposes are operators too, and form no matrix: `I / 2 + D - 2im * S`, `S * D'`,
`Diagonal(c) * S`. `A'` is `Matrix(A)'`, with no quadrature weights. They share their parts' potentials,
so `close` on one closes those for all.

    LayerOperator(matrix)

The matrix as an operator. `A * LayerOperator(M)` is an operator, where `A * M` is a matrix.
"""
struct LayerOperator{T,M}
    map::M
    size::Tuple{Int,Int}
end

operator(map, extents) = LayerOperator{scalar_type(map),typeof(map)}(map, extents)

function LayerOperator(quadrature::Quadrature, layer::Symbol; quantity::Symbol = :value, options...)
    constant(LAYERS, "layer", layer)
    constant(QUANTITIES, "quantity", quantity)
    potential = Potential(quadrature; options...)
    rows = width(potential.kernel, quantity) * target_count(potential)
    columns = width(potential.kernel) * potential.node_count
    scratch = zeros(number_type(potential.kernel), rows)
    return operator(LayerMap(potential, layer, quantity, false, false, scratch, columns), (rows, columns))
end

LayerOperator(matrix::AbstractMatrix{<:Number}) = operator(matrix, size(matrix))

Base.size(A::LayerOperator) = A.size
Base.size(A::LayerOperator, dimension::Integer) = dimension <= 2 ? size(A)[dimension] : 1
Base.eltype(::Type{<:LayerOperator{T}}) where {T} = T
Base.eltype(::Type{LayerOperator}) = Float64
Base.close(A::LayerOperator) = foreach(close, potentials(A.map))
Base.isopen(A::LayerOperator) = all(isopen, potentials(A.map))
refuse(A::LayerOperator) = isempty(potentials(A.map)) || refuse(first(potentials(A.map)))
Base.Matrix(A::LayerOperator) = dense(eltype(A), A.map)

function Base.show(io::IO, A::LayerOperator)
    print(io, join(size(A), "×"), " LayerOperator", chop(formula(A.map)), isopen(A) ? ")" : ", closed)")
end

@noinline function throw_operand(A, x)
    remedy = length(x) == size(A, 2) ? "pass it as one vector, with vec" : "pass that many rows"
    throw(DimensionMismatch("the operand has size $(size(x)), but the operator has $(size(A, 2)) columns; $remedy"))
end

function LinearAlgebra.mul!(y::AbstractVecOrMat, A::LayerOperator, x::AbstractVecOrMat, α::Number = true,
                            β::Number = false)
    @sharing_refusal A begin
        size(x, 1) == size(A, 2) || throw_operand(A, x)
        check_shape("the product", y, (size(A, 1), size(x)[2:end]...))
    end
    apply!(y, A.map, Base.unalias(y, x), α, β)
    return y
end

function Base.:*(A::LayerOperator, x::AbstractVecOrMat)
    return LinearAlgebra.mul!(zeros(common_type(eltype(A), eltype(x)), size(A, 1), size(x)[2:end]...), A, x)
end

Base.:*(x::LinearAlgebra.Adjoint{<:Any,<:AbstractVector}, A::LayerOperator) = (A' * x')'
Base.:*(x::LinearAlgebra.Transpose{<:Any,<:AbstractVector}, A::LayerOperator) = transpose(transpose(A) * transpose(x))

Base.adjoint(A::LayerOperator) = operator(flip(adjoint, A.map), reverse(size(A)))
Base.transpose(A::LayerOperator) = operator(flip(transpose, A.map), reverse(size(A)))
Base.complex(A::LayerOperator) = complex(1) * A

function Base.:+(A::LayerOperator, B::LayerOperator)
    size(A) == size(B) || throw(DimensionMismatch("cannot add operators of sizes $(size(A)) and $(size(B))"))
    return operator(SumMap(A.map, B.map), size(A))
end

function Base.:+(A::LayerOperator, J::LinearAlgebra.UniformScaling)
    LinearAlgebra.checksquare(A)
    return operator(SumMap(A.map, J), size(A))
end

function Base.:*(A::LayerOperator, B::LayerOperator)
    size(A, 2) == size(B, 1) || throw(DimensionMismatch("cannot multiply operators of sizes $(size(A)) and $(size(B))"))
    return operator(ProductMap(A.map, B.map, size(B, 1)), (size(A, 1), size(B, 2)))
end

function Base.:*(factor::Number, A::LayerOperator)
    return operator(scaled(convert(common_type(typeof(factor)), factor), A.map), size(A))
end

function Base.:^(A::LayerOperator, power::Integer)
    power > 0 || throw(DomainError(power, "an operator has positive powers only; for its inverse, use a Krylov method"))
    LinearAlgebra.checksquare(A)
    return power == 1 ? A : A * A^(power - 1)
end

const Summand = Union{AbstractMatrix,LinearAlgebra.UniformScaling}

Base.:+(A::LayerOperator, M::AbstractMatrix) = A + LayerOperator(M)
Base.:+(B::Summand, A::LayerOperator) = A + B
Base.:+(A::LayerOperator) = A
Base.:-(A::LayerOperator) = -1 * A
Base.:-(A::LayerOperator, B::Union{LayerOperator,Summand}) = A + -B
Base.:-(B::Summand, A::LayerOperator) = -A + B
Base.:*(M::AbstractMatrix, A::LayerOperator) = LayerOperator(M) * A
Base.:*(A::LayerOperator, factor::Number) = factor * A
Base.:*(A::LayerOperator, J::LinearAlgebra.UniformScaling) = J.λ * A
Base.:*(J::LinearAlgebra.UniformScaling, A::LayerOperator) = J.λ * A
Base.:/(A::LayerOperator, divisor::Number) = inv(divisor) * A
