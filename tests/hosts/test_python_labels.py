"""Arrays with labels, masks and packing, wherever the Python package takes one."""

import io
import itertools
import warnings

import h5py
import numpy as np
import pandas
import xarray
from numpy.testing import assert_allclose, assert_array_equal

from hosts.python_host import Host
from wavekin import Solver, WaveKinWarning

GRIDS = ["points = 8", "points = 4\ndim = 3", "grid = radial\npoints = 9\nalpha = 1.5",
         "grid = polar\npoints = 6\nangles = 6\nalpha = 1.5", "grid = quadrant\npoints = 7\nmedium = rossby",
         "grid = axisymmetric\npoints = 6\npoints2 = 5\nk_max2 = 3\nalpha = 1.5"]


def labelled(options):
    solver = Solver(options)
    return solver, xarray.DataArray(np.random.default_rng(3).random(solver.shape), list(solver.coords.items()))


class Labels(Host):
    def assertPlaced(self, solver, given, expected):
        for name in ("values", "source", "damping"):
            solver[name] = 0
            solver[name] = given
            assert_array_equal(solver[name], expected)

    def assertRefused(self, solver, given, phrase):
        for name in ("values", "source", "damping"):
            self.assertRaisesRegex(ValueError, phrase, setattr, solver, name, given)
        self.assertRaisesRegex(ValueError, phrase, solver.collision, given)
        self.assertRaisesRegex(ValueError, phrase, solver.jacobian, given)

    def test_dimensions_and_coordinates_come_in_any_order(self):
        random = np.random.default_rng(4)
        for options in GRIDS:
            solver, f = labelled(options)
            q = f.copy(data=solver.collision(f.values))
            for order in itertools.permutations(f.dims):
                shuffle = {name: random.permutation(size) for name, size in f.sizes.items()}
                given = f.transpose(*order).isel(shuffle)
                bare = f.transpose(*order).drop_vars(order)
                for each in (given, bare, bare.variable, given.expand_dims(time=[3.0]), given.to_series(),
                             given.to_dataframe("f").reset_index(), given.stack(point=order)):
                    self.assertPlaced(solver, each, f.values)
                assert_array_equal(solver.collision(given), q.transpose(*order).isel(shuffle))

    def test_the_jacobian_counts_the_elements_of_its_argument(self):
        solver, f = labelled(GRIDS[4])
        given = f.T[::-1]
        assert_allclose(solver.jacobian(given) @ given.values.ravel(), 2 * solver.collision(given).ravel(), 1e-9, 1e-9)

    def test_coefficients_are_labelled_by_their_modes(self):
        solver, f = labelled(GRIDS[0])
        solver.values = f
        modes = np.fft.fftfreq(8, 1 / 8)
        solver.coeffs = xarray.DataArray(np.fft.fft2(np.fft.ifftshift(2 * f.values.T)) / 64,
                                         [("nx", modes), ("ny", modes)])
        assert_allclose(solver.values, 2 * f)

    def test_other_names_and_tables(self):
        solver, f = labelled(GRIDS[0])
        table = f.T.to_pandas()[::-1]
        for given in (f.T.rename(kx="K_x (rad/m)", ky="y"), f.T.rename(ky="row"), xarray.DataArray(f.values),
                      xarray.DataArray(f.values.ravel()), f.T.swap_dims(kx="i", ky="j")[::-1], table,
                      f.T.assign_coords(kx=f.kx.astype("f4")), pandas.DataFrame(f.values), f.to_pandas().stack(),
                      f.to_pandas().rename_axis(index=None, columns=None)[::-1], pandas.Series(f.values.ravel()),
                      pandas.read_csv(io.StringIO(table.to_csv()), index_col=0, float_precision="round_trip")):
            self.assertPlaced(solver, given, f.values)

    def test_components_are_known_by_other_names_and_position_is_a_doubt(self):
        solver, f = labelled(GRIDS[4])
        warnings.simplefilter("error", WaveKinWarning)
        for x, y in (("wavenumber_x", "wavenumber_y"), ("k_zonal", "k_meridional"), ("kx_rad", "ky_rad"),
                     ("Zonal wave number (rad/m)", "y component of the wave vector")):
            named = f.T.rename(kx=x, ky=y)
            titled = xarray.DataArray(f.values.T, [("a", f.kx.values, {"long_name": x}),
                                                   ("b", f.ky.values, {"long_name": y})])
            for given in (named, named.variable, titled, named.to_dataframe("f").reset_index()):
                self.assertPlaced(solver, given, f.values)
        for given in (xarray.DataArray(f.values), f.T.rename(kx="a")):
            self.assertPlaced(solver, given, f.values)
        unknown = f.rename(ky="a", kx="b")
        for given in (unknown, unknown.variable, unknown.to_pandas()):
            with self.assertWarnsRegex(WaveKinWarning, "'a', 'b'.* by position .*'ky', 'kx'") as caught:
                solver.values = given
            self.assertEqual(caught.filename, __file__)
        self.assertWarnsRegex(WaveKinWarning, "by position", solver.cells, unknown.expand_dims("cell").copy())

    def test_directions_in_a_stated_sense(self):
        solver, f = labelled(GRIDS[3])
        degrees = 60.0 * np.arange(6)

        def along(angles, title):
            return xarray.DataArray(f.values, [("dir", angles, {"units": "deg", "long_name": title}), f.k])

        for angles, title in ((degrees + 180, "direction waves come from, anticlockwise from east"),
                              (degrees, "direction waves go to, counter-clockwise from east"),
                              (degrees, "direction from east, anticlockwise"), (-degrees, "clockwise from kx"),
                              (180 - degrees, "coming from, clockwise from east")):
            self.assertPlaced(solver, along(angles, title), f.values)
        for title in ("direction waves come from", "clockwise", "from direction, anticlockwise from north"):
            self.assertRefused(solver, along(degrees, title), "compass")

    def test_coordinates_that_are_not_k_are_converted_or_refused_by_name(self):
        solver, f = labelled(GRIDS[3])
        k, omega = solver.axis, solver.axis**1.5

        def against(name, coordinate, **attributes):
            return xarray.DataArray(f.values, [f.theta, (name, coordinate, attributes)]).T[::-1]

        def bearing(degrees, **attributes):
            return xarray.DataArray(f.values, [("dir", degrees - 60 * np.arange(6), attributes), f.k])

        for given in (bearing(90, units="deg to"),
                      bearing(270, units="degree", standard_name="sea_surface_wave_from_direction"),
                      against("omega", omega), against("freq", omega / 2 / np.pi, units="Hz"),
                      against("period", 2 * np.pi / omega), against("k", k / 2 / np.pi, units="cycles/m"),
                      against("wavelength", 2 * np.pi / k), against("k", k, units="rad m-1"),
                      f.assign_coords(theta=("theta", [0, 60, 120, -180, -120, -60], {"units": "degrees"}))[::-1]):
            self.assertPlaced(solver, given, f.values)
        for given, phrase in [
                (against("frequency", k), "'frequency'"), (against("k", k, units="Hz"), "'k', a frequency"),
                (against("bin", k, standard_name="wave_frequency"), "'bin', a frequency"),
                (against("freq", omega, units="Hz"), "'freq'"), (against("omega", k).drop_vars("omega"), "'omega'"),
                (against("k", 1.1 * k), "'k' does not lie"), (against("radius", 2 * k), "'radius' does not lie"),
                (against("k", k[[0, 1, 2, 3, 4, 4]]), "repeat 6 nodes"), (f[:, 1:], "miss 6"), (f[0], "theta"),
                (against("time", k), "time"), (f.rename(k="kx", theta="ky"), "kx"),
                (bearing(0, units="degrees_true"), "compass"), (against("energy", k), "energy"),
                (against("log10(k)", k), "log10"), (against("bin", k, long_name="Frequency"), "'bin'"),
                (against("omega", omega).assign_attrs(units="m2/Hz"), "density")]:
            self.assertRefused(solver, given, phrase)

    def test_gaps_are_refused_with_their_place_and_packing_is_undone(self):
        solver, f = labelled(GRIDS[0])
        counts = (f * 200).astype("u1")
        counts[2, 5] = 255
        masked = np.ma.masked_equal(counts.values, 255)
        for given in (masked, list(masked), counts.assign_attrs(_FillValue=255), f.to_pandas().mask(masked.mask),
                      counts.assign_attrs(valid_range=[0, 250]), counts.assign_attrs(missing_value=[254, 255]),
                      counts.astype("i1").assign_attrs(_Unsigned="true", valid_max=np.int8(-2)),
                      xarray.decode_cf(counts.assign_attrs(scale_factor=0.1, valid_max=254).to_dataset(name="f")).f):
            self.assertRefused(solver, given, r"missing values, the first at \[2, 5\]")
        self.assertRaisesRegex(ValueError, "masked", setattr, solver, "time", np.ma.masked)
        self.assertRaisesRegex(ValueError, "masked", setattr, solver, "continuation", masked[2])
        self.assertPlaced(solver, np.ma.masked_array(f.values), f.values)
        packed = counts.astype("i1").assign_attrs(_Unsigned="true", scale_factor=0.5, add_offset=1)
        self.assertPlaced(solver, packed, counts.values * 0.5 + 1)

    def test_a_dataset_of_an_hdf5_file(self):
        solver, f = labelled(GRIDS[0])
        with h5py.File(io.BytesIO(), "w") as file:
            file["f"], file["kx"] = f.values.T[::-1], solver.axis[::-1]
            file["kx"].make_scale()
            file["f"].dims[0].attach_scale(file["kx"])
            self.assertPlaced(solver, file["f"], f.values)
