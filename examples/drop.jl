# A slightly stretched drop relaxes under surface tension. The viscosity is 1 inside and out, and the tension and the
# radius are 1. The drop is a level set on a grid, which the flow carries along.
using Byw
include("support/progress_bar.jl")

const SPACING = 0.1
const AXIS = -1.8:SPACING:1.8

drop_quadrature(level) = Quadrature(Surface(level, AXIS, AXIS, AXIS), SPACING)

"The flow at the targets. With matched viscosities it is the single layer of the tension's force."
function velocities(level, targets)
    quadrature = drop_quadrature(level)
    force = -2 .* curvatures(quadrature).mean' .* nodes(quadrature).normals
    return evaluate(Potential(quadrature; kernel = :stokes, single_layer = force, targets, tolerance = 1e-6))
end

"The gradient at a grid node, by differences of fourth order."
function gradient(level, i)
    return [(8 * (level[i+step] - level[i-step]) - (level[i+2step] - level[i-2step])) / (12 * SPACING)
            for step in CartesianIndex.([(1, 0, 0), (0, 1, 0), (0, 0, 1)])]
end

"""
Minus velocity ⋅ ∇level in a band around the surface. The flow's second derivatives jump across the surface, and would
spoil the curvature. So each node moves with the flow at its projection on the surface, which is smooth.
"""
function rate_of_change(level)
    band = findall(value -> abs(value) < 5.5 * SPACING, level)
    slopes = [gradient(level, i) for i in band]
    projections = [AXIS[[Tuple(i)...]] - level[i] * slope / sum(abs2, slope) for (i, slope) in zip(band, slopes)]
    change = zero(level)
    change[band] = -sum(velocities(level, projections) .* reduce(hcat, slopes); dims = 1)
    return change
end

"The volume, and the integral of 2z² - x² - y² over it, which is proportional to a small stretch."
function measure(level)
    quadrature = drop_quadrature(level)
    points, normals, weights = nodes(quadrature)
    stretch = sum([-1, -1, 2] .* points .^ 3 .* normals .* weights') / 3
    return statistic(quadrature, :volume), stretch
end

function relax(; long = 1.02, duration = 2.0, steps = 8)
    level = [sqrt(long * (x^2 + y^2) + (z / long)^2) - 1 for x in AXIS, y in AXIS, z in AXIS]
    first_volume, first_stretch = measure(level)
    dt = duration / steps  # stable up to a few spacings
    for step in 1:steps
        level += dt * rate_of_change(level + dt / 2 * rate_of_change(level))
        show_progress("time steps", step / steps)
    end
    volume, stretch = measure(level)
    return log(first_stretch / stretch) / duration, volume / first_volume - 1
end

rate, volume_change = relax()
theory = 16 / 35
println("relaxation rate $rate; linear theory gives $theory")
println("relative change of volume $volume_change")
isapprox(rate, theory; rtol = 0.02) || error("the rate differs from linear theory")
abs(volume_change) < 1e-3 || error("the volume has changed")
