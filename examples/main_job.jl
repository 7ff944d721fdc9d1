# Green's identity on a torus: with u harmonic, S[∂u/∂n] - D[u] is u inside and 0 outside.
# The targets lie on both sides of the surface, from 0.1 down to 1e-10 away.
using Byw
using LinearAlgebra

u(x) = (sin(x[1]) + sin(x[2])) * exp(x[3])
∂u(x, n) = (n[1] * cos(x[1]) + n[2] * cos(x[2])) * exp(x[3]) + n[3] * u(x)

function target(i)
    tube = 0.3 + (-1)^i * 10.0^(-1 - i ÷ 2 % 10)
    ring = 0.7 + tube * cos(i)
    return (ring * cos(0.01i), ring * sin(0.01i), tube * sin(i))
end

targets = target.(0:9999)
exact = u.(targets) .* isodd.(0:9999)

quadrature = Quadrature(torus(0.7, 0.3), 2.2 / 128)
points, normals, _ = nodes(quadrature)
potential = Potential(quadrature; targets, single_layer = ∂u.(eachcol(points), eachcol(normals)),
                      double_layer = -u.(eachcol(points)))
result = evaluate(potential)

rms_error = norm(result - exact) / sqrt(length(exact))
println("nodes      $(length(quadrature))\nnorm       $(norm(result))\nrms error  $(round(rms_error; sigdigits = 2))")
rms_error < 1e-6 || error("the error is too large")
