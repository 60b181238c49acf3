"""A field is read right, or refused with the true cause."""

import re

import h5py
import netCDF4
import numpy as np

from runner.fields import WRITERS, FieldTest, axis, lopsided


class FieldFiles(FieldTest):
    def netcdf(self, f, coordinates, kind="f8", fill=None, **attributes):
        with netCDF4.Dataset(self.data, "w") as file:
            for name, k in coordinates.items():
                file.createDimension(name, len(k))
                file.createVariable(name, "f8", name)[:] = k
            variable = file.createVariable("f", kind, list(coordinates), fill_value=fill)
            variable[:] = f
            variable.setncatts(attributes)

    def test_any_layout_reads_back_the_same(self):
        rng = np.random.default_rng(9)
        for turn in range(160):
            dim = rng.integers(2, 4)
            f = rng.integers(1, 1024, (8,) * dim) / 1024
            WRITERS[turn % 4](self.data, f, rng)
            with self.subTest(turn=turn):
                np.testing.assert_array_equal(self.start(f"dim={dim}"), f)

    def test_coordinates_are_interpolated_and_the_energy_is_reported(self):
        for points, radius in ((24, 6), (64, 4), (40, 2)):
            y, x = axis(points, radius), axis(points + 6, radius)
            f = lopsided(y, x)
            self.netcdf(f.T, {"kx": x, "ky": y})
            k = axis(32, 4)
            inside = np.outer((k >= y[0]) & (k <= y[-1]), (k >= x[0]) & (k <= x[-1]))
            self.assertLess(abs(self.start("points=32", "radius=4", "alpha=1.5") - inside * lopsided(k, k)).max(), 0.02)
            before = (f * np.hypot(*np.meshgrid(x, y))**1.5).sum() * (x[1] - x[0]) * (y[1] - y[0])
            change = float(re.search(r"energy by (\S+)%", self.log)[1])
            self.assertAlmostEqual(change, 100 * (self.read()["diagnostics/energy"][0] / before - 1), delta=0.3)
            self.assertEqual("beyond" in self.log, not inside.all())

    def test_a_radial_table_serves_any_grid(self):
        k = np.geomspace(0.01, 5, 60)
        np.savetxt(self.data, np.stack([k, k**-2], 1))
        modulus = np.hypot(*np.meshgrid(axis(), axis()))
        np.testing.assert_allclose(self.start()[modulus > 0], modulus[modulus > 0]**-2, rtol=1e-9)

    def test_missing_values_are_refused_unless_told_what_they_are(self):
        f, grid = np.ones((8, 8)), {"ky": axis(), "kx": axis()}
        gap = np.arange(64).reshape(8, 8) == 19
        masked = np.ma.masked_array(f, gap)
        for write in (lambda: self.netcdf(masked, grid), lambda: self.netcdf(masked, grid, "i2"),
                      lambda: self.netcdf(masked, grid, fill=-9), lambda: self.netcdf(np.where(gap, np.nan, 1), grid),
                      lambda: self.netcdf(np.where(gap, 1e20, 1), grid, "f4", missing_value=np.float32(1e20)),
                      lambda: self.netcdf(np.where(gap, 7, 1), grid, valid_range=[0.0, 2.0]),
                      lambda: np.savetxt(self.data, np.where(gap, "", "1.0"), "%s", ",")):
            write()
            self.assertMentions(self.refusal(), "1 values are missing", "(2, 3)", "fill_missing")
            np.testing.assert_array_equal(self.start("fill_missing=0"), ~gap)

    def test_a_spreadsheets_errors_are_no_comments_and_its_remarks_do_no_harm(self):
        self.data.write_text("k,f,remark\n0,2,checked\n9,2,from the tank\n")
        np.testing.assert_allclose(self.start(), 2)
        for rows, cause in {"#DIV/0!,1\n1,2\n9,2": "k is missing or not finite in row 1",
                            "0,2\n1, #REF!\n9,2": "missing",
                            "0,2\n1,two\n9,2": "line 3: 'two'", "0,2\none,2\n9,2": "line 3: 'one'"}.items():
            self.data.write_text("k,f\n" + rows)
            self.assertIn(cause, self.refusal())

    def test_unsigned_bytes(self):
        self.netcdf(np.full((8, 8), -56), {"ky": axis(), "kx": axis()}, "i1", _Unsigned="true", scale_factor=0.5)
        np.testing.assert_array_equal(self.start(), 100)

    def test_a_reading_that_could_be_another_is_printed(self):
        with open(self.data, "wb") as file:
            np.save(file, np.ones((8, 8, 8)))
        self.start()
        self.assertMentions(self.log, "stack of 8", "[ky][kx]")

    def test_initial_time_picks_a_snapshot(self):
        stack = np.random.default_rng(2).random((3, 8, 8))
        self.netcdf(stack, {"time": [0, 0.1 + 0.2, 1], "ky": axis(), "kx": axis()})
        np.testing.assert_array_equal(self.start("initial_time=0.3"), stack[1])
        self.assertMentions(self.refusal("initial_time=0.9"), "no snapshot", "initial_time = 1")

    def test_source_and_damping(self):
        f = lopsided(axis(), axis())
        np.savetxt(self.data, f)
        (self.folder / "rates.csv").write_text("k,damping\n0,1\n1,2\n")
        settings = ("source_file=data", "damping_file=rates.csv", "source_power=3")
        self.start(*settings)
        data = self.read()
        np.testing.assert_allclose(data["source"], f * 12 / (f * data["omega"]).sum())
        np.testing.assert_allclose(data["damping"], np.minimum(1 + data["omega"], 2))
        np.savetxt(self.data, f.T)
        log = self.run_case(self.CASE, "--resume", *(f"--set={line}" for line in settings), status=2)
        self.assertIn("source_file has changed", log)

    def test_each_refusal_names_its_cause(self):
        def hdf5(**dataset):
            with h5py.File(self.data, "w") as file:
                file.create_dataset("f", **dataset)

        def npy(array):
            with open(self.data, "wb") as file:
                np.save(file, array)

        f, row, grid = np.ones((8, 8)), "0.5 " * 8 + "\n", {"ky": axis(), "kx": axis()}
        for cause, write in {
            "'lzf'": lambda: hdf5(data=f, compression="lzf"),
            "complex numbers": lambda: hdf5(data=f + 1j),
            "never written": lambda: hdf5(shape=(8, 8), dtype="f8"),
            "(6, 6)": lambda: hdf5(data=f[:6, :6]),
            "is complex": lambda: npy(f + 1j),
            "not finite": lambda: npy(f * np.inf),
            "cut short": lambda: (npy(f), self.data.write_bytes(self.data.read_bytes()[:-8])),
            "limit of 134217728": lambda: (npy(f), self.data.write_bytes(
                self.data.read_bytes().replace(b"(8, 8), }        ", b"(99999, 99999), }"))),
            "nccopy": lambda: netCDF4.Dataset(self.data, "w", format="NETCDF3_CLASSIC").close(),
            "scale_factor": lambda: self.netcdf(f, grid, scale_factor="0.5"),
            "repeats": lambda: self.netcdf(f, {"ky": axis(), "kx": axis()**2}),
            "miss the grid": lambda: self.netcdf(f, {"ky": axis(), "kx": axis() + 100}),
            "3D": lambda: self.netcdf(np.ones((8, 8, 8)), {"kz": axis(), **grid}),
            "line 1: '0.5x'": lambda: self.data.write_text(row.replace(" ", "x ", 1) + row * 7),
            "line 3 has 7": lambda: self.data.write_text(row * 2 + row[4:] + row * 5),
            "thousands": lambda: self.data.write_text(("1,234;" * 8 + "\n") * 8),
            "decimal comma": lambda: self.data.write_text("".join(f"{i},5\n" for i in range(64))),
            "full grid": lambda: self.data.write_text("kx ky f\n0 0 1\n0 1 1\n1 0 1\n"),
            "No such file": self.data.unlink,
        }.items():
            write()
            with self.subTest(cause):
                self.assertMentions(self.refusal(), "a.case:6", cause)
