# A solver of one's own: the Dirichlet problem inside an ellipsoid as (D - I/2) μ = u, by a Krylov method that knows
# only `*`. Then the solution D[μ] on a grid.
using Byw
using LinearAlgebra

"Generalized conjugate residuals."
function iterate_to(tolerance, A, b)
    x, residual, basis = zero(b), copy(b), []
    while norm(residual) > tolerance * norm(b)
        length(basis) < 50 || error("no convergence")
        direction, image = copy(residual), A * residual
        for (old_direction, old_image) in basis
            share = dot(old_image, image) / dot(old_image, old_image)
            direction -= share * old_direction
            image -= share * old_image
        end
        push!(basis, (direction, image))
        step = dot(image, residual) / dot(image, image)
        x += step * direction
        residual -= step * image
    end
    return x
end

u(x) = exp(x[1]) * sin(x[2])

quadrature = Quadrature(ellipsoid((1, 0.8, 0.6)), 0.05)
A = LayerOperator(quadrature, :double_layer; tolerance = 1e-8) - I / 2
μ = iterate_to(1e-7, A, u.(eachcol(nodes(quadrature).points)))

xs = range(-0.4, 0.4; length = 9)
solution = evaluate_grid(Potential(quadrature; double_layer = μ), xs, xs, xs)

worst = maximum(abs, solution - u.(Iterators.product(xs, xs, xs)))
println("largest error on the grid: ", round(worst; sigdigits = 2))
worst < 1e-4 || error("the error is too large")
