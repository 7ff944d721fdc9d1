# The job of job.c, with the same arguments and output. The first run also compiles.
using Byw

level(x) = (sqrt(x[1]^2 + x[2]^2) - 0.7)^2 + x[3]^2 - 0.09

function job(cells, built_in, targets)
    start = time_ns()
    surface = built_in ? torus(0.7, 0.3) : Surface(level, (-1.1, -1.1, -1.1), (1.1, 1.1, 1.1))
    quadrature = Quadrature(surface, 2.2 / cells)
    x, n, _ = nodes(quadrature)
    single_layer, double_layer = zeros(length(quadrature)), zeros(length(quadrature))
    for i in eachindex(single_layer)
        (sine1, cosine1), (sine2, cosine2), growth = sincos(x[1, i]), sincos(x[2, i]), exp(x[3, i])
        u = (sine1 + sine2) * growth
        single_layer[i], double_layer[i] = (n[1, i] * cosine1 + n[2, i] * cosine2) * growth + n[3, i] * u, -u
    end
    potential = Potential(quadrature; single_layer, double_layer, targets, tolerance = 1e-6)
    values = evaluate(potential)
    seconds = (time_ns() - start) / 1e9
    foreach(close, (potential, quadrature, surface))
    return seconds, sqrt(sum(abs2, values) / length(values))
end

function main(cells, path, kind)
    targets = reshape(collect(reinterpret(Float64, read(path))), 3, :)
    job(parse(Int, cells), kind == "built_in", targets)
    GC.gc()
    println(join(job(parse(Int, cells), kind == "built_in", targets), " "))
end

main(ARGS...)
