"""Writes files through the shared library and reads them back with VTK.

Usage: python tests/read_vtk.py PATH/TO/libbyw.so
"""

import ctypes
import locale
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from mpi4py import MPI
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkFeatureEdges, vtkMassProperties
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPolyDataReader, vtkXMLPPolyDataReader

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "scripts"))
from checkout import byw

NAMES = [
    "u",
    "a<b>&\"c\" 'd' &amp; &#10;",
    '"/><DataArray Name="x',
    "</DataArray><AppendedData>_ ]]> <!-- %s%n",
    "\u03c6 \u00c5 \u7535\u52bf \U0001f30a \u2028\u0085",
    " tab\tbreak\nreturn\r two  blanks ",
    "long " * 2000,
]
SHAPE = (5, 4, 3)
ORIGIN = (-1 / 3, 2.5e-7, 1e20)
SPACING = (0.1, 1 / 7, 2.0)
COMMA_LOCALE = 'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n'


def random_fields(count: int) -> dict[str, Any]:
    random = np.random.default_rng(1)
    fields = {name: random.normal(size=(count, 1 + i)) for i, name in enumerate(NAMES)}
    fields["u"][:3, 0] = [np.nan, np.inf, 5e-324][:count]
    return fields


class ReadBack(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.path = self.folder / "r\u00e9sultat 1"

    def read(self, reader: Any, fields: dict[str, Any]) -> Any:
        ElementTree.parse(self.path)
        reader.SetFileName(str(self.path))
        reader.Update()
        self.assertEqual(reader.GetErrorCode(), 0)
        data = reader.GetOutput().GetPointData()
        found = {data.GetArrayName(i): vtk_to_numpy(data.GetArray(i)) for i in range(data.GetNumberOfArrays())}
        self.assertEqual(list(found), list(fields))
        for name, values in fields.items():
            assert_array_equal(found[name].reshape(len(found[name]), -1), values.reshape(len(values), -1))
        return reader.GetOutput()

    def check_grid(self, shape: tuple[int, int, int], fields: dict[str, Any]) -> Any:
        # Axes cannot express this origin and spacing, so the C function is called.
        names = (ctypes.c_char_p * len(fields))(*(name.encode() for name in fields))
        components = np.array([field.size // len(field) for field in fields.values()], np.int64)
        values = np.concatenate([np.zeros(0), *(field.ravel() for field in fields.values())])
        grid = np.array(shape), np.array(ORIGIN), np.array(SPACING)
        write = byw.abi.library().byw_write_vti
        self.assertEqual(write(bytes(self.path), *grid, len(fields), names, components, values.size, values), 0)
        image = self.read(vtkXMLImageDataReader(), fields)
        self.assertEqual((image.GetDimensions(), image.GetOrigin(), image.GetSpacing()), (shape, ORIGIN, SPACING))
        return image

    def test_grids(self) -> None:
        for shape in [SHAPE, (1, 1, 1), (383, 1, 1), (40, 1, 41), (31, 32, 33)]:
            self.check_grid(shape, random_fields(int(np.prod(shape))))
        self.check_grid(SHAPE, {})

    def test_the_first_index_is_fastest(self) -> None:
        image = self.check_grid(SHAPE, {NAMES[1]: np.arange(60.0)})
        self.assertEqual(image.GetScalarComponentAsDouble(1, 2, 1, 0), 1 + 2 * 5 + 20)

    def test_a_grid_from_python(self) -> None:
        x, y = np.linspace(-1, 1, 5), np.linspace(2, 3, 4)
        places = np.stack(np.meshgrid(x, y, 7.0, indexing="ij"), axis=-1)[:, :, 0]
        byw.write_vti(self.path, x, y, 7, {"place": places})
        image = self.read(vtkXMLImageDataReader(), {"place": places.swapaxes(0, 1).reshape(-1, 3)})
        assert_allclose([image.GetPoint(i) for i in range(20)], vtk_to_numpy(image.GetPointData().GetVectors()))

    def test_nodes(self) -> None:
        quadrature = byw.Quadrature(byw.group(byw.sphere(1, center=(x, 0, 0)) for x in (0, 3)), 0.2)
        points, normals, weights = quadrature.points, quadrature.normals, quadrature.weights
        fields = random_fields(len(points))
        byw.write_vtp(self.path, quadrature, fields)
        fields.update(Normals=normals, Weights=weights, Bodies=(points[:, 0] > 1.5).astype(int))
        cloud = self.read(vtkXMLPolyDataReader(), fields)
        assert_array_equal(vtk_to_numpy(cloud.GetPoints().GetData()), points)
        assert_array_equal(vtk_to_numpy(cloud.GetPointData().GetNormals()), normals)
        assert_array_equal(vtk_to_numpy(cloud.GetVerts().GetConnectivityArray()), np.arange(len(points)))
        self.assertEqual(cloud.GetNumberOfVerts(), len(points))
        with self.assertRaisesRegex(byw.InputError, "is taken"):
            byw.write_vtp(self.path, quadrature, {"Weights": weights})

    def test_an_index_of_pieces(self) -> None:
        quadrature = byw.Quadrature(byw.sphere(1), 0.2, communicator=MPI.COMM_SELF)
        fields = random_fields(len(quadrature.points))
        self.path = self.folder / '<r\u00e9sultat> & "1".pvtp'
        byw.write_vtp(self.path, quadrature, fields)
        moved = self.folder / "moved"
        moved.mkdir()
        for name in (self.path.name, f"{self.path.stem}_0.vtp"):
            (self.folder / name).rename(moved / name)
        self.path = moved / self.path.name
        fields.update(Normals=quadrature.normals, Weights=quadrature.weights, Bodies=0 * quadrature.weights)
        cloud = self.read(vtkXMLPPolyDataReader(), fields)
        assert_array_equal(vtk_to_numpy(cloud.GetPoints().GetData()), quadrature.points)
        assert_array_equal(vtk_to_numpy(cloud.GetPointData().GetNormals()), quadrature.normals)
        self.assertEqual(cloud.GetNumberOfVerts(), len(quadrature.points))

    def test_triangles_of_several_spacings(self) -> None:
        axes = [(1.0, 0.1, 0.1), (0.5, 0.5, 0.5)]
        group = byw.group(byw.ellipsoid(axes[i], center=(0, 0, i)) for i in (0, 1))
        quadrature = byw.Quadrature(group, accuracy=1e-3)
        self.assertGreater(quadrature.statistic("levels"), 1)
        nodes = quadrature.points
        fields = {"wave": np.sin(2 * nodes[:, 0]), NAMES[1]: nodes}
        byw.write_triangles(self.path, quadrature, fields)
        reader = vtkXMLPolyDataReader()
        reader.SetFileName(str(self.path))
        reader.Update()
        mesh = reader.GetOutput()
        points, data = vtk_to_numpy(mesh.GetPoints().GetData()), mesh.GetPointData()
        assert_allclose(vtk_to_numpy(data.GetScalars()), np.sin(2 * points[:, 0]), atol=2e-3)
        assert_allclose(vtk_to_numpy(data.GetArray(NAMES[1])), points, atol=2e-3)
        on_ball = points[:, 2] > 0.3
        assert_array_equal(vtk_to_numpy(data.GetArray("Bodies")), on_ball)
        assert_allclose(vtk_to_numpy(data.GetNormals())[on_ball], 2 * (points[on_ball] - (0, 0, 1)), atol=1e-6)
        edges, mass = vtkFeatureEdges(), vtkMassProperties()
        edges.FeatureEdgesOff()
        for step in (edges, mass):
            step.SetInputData(mesh)
            step.Update()
        self.assertEqual(edges.GetOutput().GetNumberOfLines(), 0, "edges that are open, or join over two triangles")
        assert_allclose(mass.GetVolume(), 4 * np.pi / 3 * np.prod(axes, axis=1).sum(), rtol=2e-2)

    def test_a_locale_with_decimal_commas(self) -> None:
        # Few machines have one installed. localedef's status is 1 because the other categories are absent.
        command = ["localedef", "--force", "--quiet", str(self.folder / "comma")]
        subprocess.run(command, input=COMMA_LOCALE, text=True, check=False)
        os.environ["LOCPATH"] = str(self.folder)
        self.addCleanup(os.environ.pop, "LOCPATH")
        locale.setlocale(locale.LC_NUMERIC, "comma")
        self.addCleanup(locale.setlocale, locale.LC_NUMERIC, "C")
        self.assertEqual(locale.str(0.5), "0,5")

        self.check_grid(SHAPE, random_fields(60))
        self.path.write_text("ATOM 1 N GLY 1 1.250 -2.5e-1 3.125 0.5 1.75\n")
        assert_array_equal(byw.read_pqr(self.path).centers, [[1.25, -0.25, 3.125]])


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    byw.abi.library(sys.argv.pop(1))
    unittest.main()
