# A grounded conductor in a uniform field of strength 1 along z: a prolate spheroid, whose answers are known.
using Byw
include("support/progress_bar.jl")

long, short = 1.0, 0.6
quadrature = Quadrature(ellipsoid((short, short, long)), 0.03)

# The applied potential is -z, so the induced one is z on the surface.
heights = nodes(quadrature).points[3, :]
solution = solve(Solver(quadrature, :dirichlet_outside; progress = show_progress), heights)
induced = Potential(quadrature, solution; targets = [0, 0, long], side = :outside)
tip_field = 1 - evaluate(induced, :gradient)[3]

# The field at the tip is the applied field over the depolarization factor.
e = sqrt(1 - (short / long)^2)
exact = e^3 / ((1 - e^2) * (atanh(e) - e))
println("field at the tip: $tip_field after $(solution.iterations) iterations; exactly $exact")
isapprox(tip_field, exact; rtol = 1e-4) || error("the field at the tip is wrong")
