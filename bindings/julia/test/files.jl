using Base64: base64encode

mktempdir() do folder
    path = joinpath(folder, "atoms é.pqr")
    write(path, "ATOM 1 N ALA 1 1.0 2.0 3.0 -0.5 1.5\nATOM 2 C ALA 1 4.0 5.0 6.0 0.25 2.0\n")
    @test read_pqr(path) == (centers = [1 4; 2 5; 3 6], charges = [-0.5, 0.25], radii = [1.5, 2])
    write(path, "REMARK\nATOM 1 N ALA 1 1.0 two 3.0 -0.5 1.5\n")
    @test refuses(() -> read_pqr(path), ABI.BYW_ERROR_FORMAT, "line 2")

    quadrature = Quadrature(sphere(1), 0.25)
    points, _, weights = nodes(quadrature)
    text = read(write_vtp(path, quadrature, "φ" => weights, :place => points), String)
    @test occursin("\"φ\"", text) && occursin("\"place\"", text)
    @test occursin("PolyData", read(write_vtp(path, quadrature), String))
    @test_throws DimensionMismatch write_vtp(path, quadrature, "turned" => points')
    @test refuses(() -> write_vtp(joinpath(folder, "no", "folder.vtp"), quadrature), ABI.BYW_ERROR_FILE, "folder.vtp")

    flow = reshape(sin.(1:360), 3, 4, 5, 6)
    text = read(write_vti(path, 1:4, 1:5, 1:6, "flow" => flow, "first" => view(flow, 1, :, :, :)), String)
    @test occursin("0 3 0 4 0 5", text)
    @test occursin(base64encode(write, UInt64(8 * 120), flow[1, :, :, :]), text)
    @test_throws DimensionMismatch write_vti(path, 1:5, 1:4, 1:6, "flow" => flow)
end
