"VTK has no complex numbers, so a complex field becomes two."
function real_fields((name, array))
    return eltype(array) <: Complex ? ("$(name)_real" => real(array), "$(name)_imag" => imag(array)) : (name => array,)
end

"The writers' last five arguments, from `name => array` pairs whose last dimensions are `extents`."
function field_arguments(fields, extents)
    names, components, values = String[], Int64[], Float64[]
    for (name, array) in Iterators.flatten(map(real_fields, fields))
        count = ndims(array) > length(extents) ? size(array, 1) : 1
        size(array) in (extents, (count, extents...)) || throw_shape(name, array, field_size(count, extents...))
        '\0' in string(name) && throw(ArgumentError("the field name $(repr(name)) holds a null character; remove it"))
        push!(names, string(name))
        push!(components, count)
        append!(values, array)
    end
    return length(names), names, components, length(values), values
end

node_arguments(fields, quadrature) = @sharing_refusal quadrature field_arguments(fields, (length(quadrature),))

"""
    write_vtp(path, quadrature, name => values...)

Writes the nodes with their normals, weights and bodies for ParaView. Each field has n values or is components × n.
"""
function write_vtp(path::AbstractString, quadrature::Quadrature, fields::Pair...)
    check(ABI.byw_write_vtp(path, quadrature, node_arguments(fields, quadrature)...))
    return path
end

"""
    write_triangles(path, quadrature, name => values...)

Writes the surface as a closed mesh of triangles for ParaView, with the fields interpolated from the nodes onto it.
"""
function write_triangles(path::AbstractString, quadrature::Quadrature, fields::Pair...)
    check(ABI.byw_write_triangles(path, quadrature, node_arguments(fields, quadrature)...))
    return path
end

"""
    write_vti(path, xs, ys, zs, name => values...)

Writes fields on the grid of three ranges for ParaView, each as [`evaluate_grid`](@ref) returns it.
"""
function write_vti(path::AbstractString, xs::Axis, ys::Axis, zs::Axis, fields::Pair...)
    check(ABI.byw_write_vti(path, grid(xs, ys, zs)..., field_arguments(fields, length.((xs, ys, zs)))...))
    return path
end

"""
    read_mesh(path; smoothing)

The [`Surface`](@ref) of an STL, OBJ, PLY or OFF file, with its edges rounded over the length `smoothing`.
"""
function read_mesh(path::AbstractString; options...)
    return with_options(; options...) do settings, listener
        new_surface("mesh of $(basename(path))", ABI.byw_surface_read_mesh, path, settings; roots = listener,
                    doubles = DOUBLES_OF_A_MESH)
    end
end

"""
    read_pqr(path) -> (; centers, charges, radii)

The atoms of a PQR file. `centers` is 3 × atoms.
"""
function read_pqr(path::AbstractString)
    count = Ref{Int64}(0)
    check(ABI.byw_read_pqr(path, 0, count, C_NULL, C_NULL, C_NULL))
    centers, charges, radii = zeros(3, count[]), zeros(count[]), zeros(count[])
    check(ABI.byw_read_pqr(path, length(radii), count, centers, charges, radii))
    count[] == length(radii) || error("$path changed while it was read; read it again")
    return (; centers, charges, radii)
end
