"""Coordinates and values mean what their labels say, or are refused by name."""

import resource
import subprocess
import unittest

import h5py
import netCDF4
import numpy as np

from runner.base import SANITIZED
from runner.fields import FieldTest

K = np.geomspace(0.1, 20, 160)
OMEGA = K**1.5
HERTZ = OMEGA / (2 * np.pi)
DEGREES = np.arange(0, 360, 5.0)
POLAR = ("grid=polar", "angles=14")


def peak(k):
    return np.exp(-np.log(k / 2)**2)


def beam(k, theta):
    return peak(k) * (2 + np.cos(theta - 0.7) + 0.5 * np.sin(2 * theta))


class LogFieldTest(FieldTest):
    CASE = ("grid = radial\nmedium = capillary\npoints = 24\nk_min = 0.3\nk_max = 9\nthreads = 1\n"
            "integrator = euler\ndt = 1e-12\nend_time = 1e-12\nsnapshots = 1\ninitial_file = data\n")

    def table(self, header, *columns, separator=","):
        np.savetxt(self.data, np.stack([c.ravel() for c in columns], 1), delimiter=separator, header=header,
                   comments="", encoding="utf-8")

    def netcdf(self, values, coordinates, name="f", **attributes):
        with netCDF4.Dataset(self.data, "w") as file:
            for axis, (x, own) in coordinates.items():
                file.createDimension(axis, len(x))
                file.createVariable(axis, "f8", axis).setncatts(own)
                file[axis][:] = x
            file.createVariable(name, "f8", list(coordinates)).setncatts(attributes)
            file[name][:] = values

    def error(self, *settings, exact=None):
        f, data = self.start(*settings), self.read()
        wanted = beam(data["k"], data["theta"][:, None]) if "theta" in data else (exact or peak)(data["k"])
        return abs(f - wanted).max() / wanted.max()

    def assertReads(self, *settings):
        self.assertLess(self.error(*settings), 3e-4, self.log)


class Labels(LogFieldTest):
    def test_coordinates_are_converted_in_every_format(self):
        for name, units, x in (
                ("omega", "", OMEGA), ("ω", "rad/s", OMEGA), ("angular_frequency", "s-1", OMEGA),
                ("frequency", "Hz", HERTZ), ("freq", "s-1", HERTZ), ("nu", "kHz", HERTZ / 1e3), ("band", "Hz", HERTZ),
                ("freq_hz", "", HERTZ), ("Period", "ms", 1e3 / HERTZ), ("wavelength", "m", 2 * np.pi / K),
                ("k", "cycles/m", K / (2 * np.pi)), ("k_cpm", "", K / (2 * np.pi)), ("log10_k", "", np.log10(K)),
                ("lnk", "", np.log(K)), ("k", "log10 rad m-1", np.log10(K)), ("k", "m⁻¹", K), ("k", "h/Mpc", K),
                ("k", "1/rho_s", K), ("q", "", K)):
            with self.subTest(name=name, units=units):
                self.table(f"{name} ({units}),f" if units else f"{name},f", x, peak(K))
                self.assertReads()
                self.netcdf(peak(K), {name: (x, {"units": units})})
                self.assertReads()
        self.assertIn("taken as [k]", self.log)

    def test_headers_as_people_write_them(self):
        for header, separator, x, f in (
                ("f (Hz),n", ",", HERTZ, peak(K)), ("# omega [rad/s] f [m^4 s]", " ", OMEGA, peak(K)),
                ("wave period   action", " ", 1 / HERTZ, peak(K)),
                ("log10(k);log10(f)", ";", np.log10(K), np.log10(peak(K))),
                ("k/(2π),f", ",", K / (2 * np.pi), peak(K)), ("k,f\n1/m,-", ",", K, peak(K)),
                ("k f\n1/m 1", " ", K, peak(K)),
                ("k,f\n-,-", ",", K, peak(K)), ("freq\tf\nHz\t-", "\t", HERTZ, peak(K)),
                ("# k f\n# [cycles/m] [-]", " ", K / (2 * np.pi), peak(K)), ("k (log spaced),f", ",", K, peak(K)),
                ("# Energy spectrum", " ", K, peak(K)), ("# Period 3", " ", K, peak(K))):
            with self.subTest(header):
                self.table(header, x, f, separator=separator)
                self.assertReads()

    def test_other_columns_are_left_alone(self):
        self.table("omega,k,direction (deg),f,linewidth (Hz)", K, K, K, peak(K), K)
        self.assertReads()
        self.table("freq (Hz),period (s),f,dir (deg)", HERTZ, 1 / HERTZ, peak(K), 0 * K + 40)
        self.assertReads()
        self.data.write_text("k,f,remark\n" + "".join(f"{k},{peak(k)},{'ok' if 1 < k < 2 else ''}\n" for k in K))
        self.assertReads()

    def test_what_is_not_k_is_refused_by_name(self):
        for label in ("frequency", "omega (Hz)", "log k", "k^2", "1/k", "x (m)", "k (Hz)", "E (eV)", "omega/omega_p",
                      "energy", "T (s)", "nu"):
            with self.subTest(label):
                self.table(label + ",f", HERTZ, peak(K))
                self.assertIn(f"'{label}'", self.refusal())
        self.assertReads("initial_axes=frequency (Hz)")
        self.table("# omega in rad/s and then f", OMEGA, peak(K), separator=" ")
        self.assertIn("omega", self.refusal())
        self.netcdf(peak(K), {"x": (HERTZ, {"long_name": "Frequency"})})
        self.assertIn("Frequency", self.refusal())

    def test_factors_are_applied_or_refused(self):
        f = peak(K)
        for header, x, values in (
                ("k (10^3 rad/m),f", K / 1e3, f), ("k (1e3/m),f", K / 1e3, f), ("k [10⁻³ m⁻¹],f", K * 1e3, f),
                ("frequency (10^3 Hz),f", HERTZ / 1e3, f), ("k/pi,f", K / np.pi, f), ("k/1000,f", K / 1e3, f),
                ("period (1e-3 s),f", 1e3 / HERTZ, f), ("100*k,f/1e-3", 100 * K, 1e3 * f),
                ("k,f (10^-3 m^4 s)", K, 1e3 * f), ("k,f (t = 1e-3)", K, f), ("k,n(k)", K, f), ("k,|a_k|^2", K, f),
                ("k (2pi/lambda),f / m^4 s", K, f), ("k,1e-3*k^2", K, f), ("k,k^2/10", K, f)):
            with self.subTest(header):
                self.table(header, x, values)
                self.assertReads()
        self.netcdf(1e3 * f, {"k": (K / 1e3, {"units": "1e3 m-1"})}, units="1e-3")
        self.assertReads()
        for label in ("k (x1e3)", "k*(1e3)", "k (rad/100 m)", "frequency (Hz x 1000)", "sqrt(k)", "kx^2"):
            with self.subTest(label):
                self.table(label + ",f", K, f)
                self.assertIn(f"'{label}'", self.refusal())
        for label in ("f (x1e-3)", "10*log10(f)", "sqrt(f)", "f^2", "k^4 n(k)", "f/f0", "f*k^4"):
            with self.subTest(label):
                self.table("k," + label, K, f)
                self.assertIn(f"'{label}'", self.refusal())
        self.assertReads("initial_holds=f")

    def test_components_by_other_names(self):
        x = np.geomspace(0.3, 9, 6)
        f = x + 10 * x[:, None]
        for a, b in (("wavenumber_x", "wavenumber_y"), ("k_zonal", "k_meridional"), ("kx", "ky")):
            for coordinates in ({a: (x, {}), b: (x, {})}, {"a": (x, {"long_name": a}), "b": (x, {"long_name": b})}):
                self.netcdf(f.T, coordinates)
                np.testing.assert_allclose(self.start("grid=quadrant", "medium=rossby", "points=6"), f)

    def test_angles_in_other_senses_and_units(self):
        theta = np.radians(DEGREES)
        f = beam(K[:, None], theta)
        for name, x, attributes in (
                ("theta", theta / np.pi, {"units": "pi rad"}), ("theta", DEGREES / 360, {"units": "turns"}),
                ("theta", -DEGREES, {"units": "deg clockwise from kx"}),
                ("dir", DEGREES + 180, {"long_name": "direction waves come from, anticlockwise from east"})):
            with self.subTest(attributes):
                self.netcdf(f, {"k": (K, {}), name: (x, attributes)})
                self.assertReads(*POLAR)
        self.netcdf(f, {"k": (K, {}), "theta": (DEGREES, {"units": "deg clockwise"})})
        self.assertIn("clockwise from kx", self.refusal(*POLAR))

    def test_a_density_is_per_what_its_units_say(self):
        per_k = beam(K[:, None], np.radians(DEGREES)) * (K * OMEGA)[:, None]
        per_omega = per_k / (1.5 * K**0.5)[:, None]
        for label, x, units, density in (
                ("freq (Hz)", HERTZ, "J/(rad/s)/deg", np.radians(per_omega)),
                ("freq (Hz)", HERTZ, "J s rad-2", per_omega), ("omega", OMEGA, "J s/rad", per_omega),
                ("freq (kHz)", HERTZ / 1e3, "J s/deg", np.radians(2 * np.pi * per_omega)),
                ("k (cycles/m)", K / (2 * np.pi), "J/(rad/m)/rad", per_k),
                ("k (rad/m)", K, "J/cpm/rad", 2 * np.pi * per_k), ("k (1e3/m)", K / 1e3, "J m/rad", per_k)):
            with self.subTest(label=label, units=units):
                self.table(f"{label},theta (deg),E ({units})", *np.meshgrid(x, DEGREES, indexing="ij"), density)
                self.assertReads(*POLAR, "initial_holds=energy")

    def test_an_empty_column_is_named(self):
        for header, row, name in (("k,f", "{},", "'f'"), ("k,f", ",{}", "'k'"), ("k;f;g", "{};;1.5", "'f'"),
                                  ("k,g,f", "{},1.5,", "'f'"), ("", "{},,1.5", "2"),
                                  ("k\\theta,0,90,180,270", "{},1.5,1.5,1.5,", "'270'")):
            self.data.write_text("\n".join([header, *map(row.format, K)]))
            self.assertIn(f"column {name} is empty", self.refusal())

    def test_directions_follow_their_convention(self):
        for label, theta in (("theta (deg)", DEGREES), ("direction", DEGREES), ("dir (deg from)", 270 - DEGREES),
                             ("Direction (° nautical)", 270 - DEGREES), ("angle (0 to 360)", DEGREES),
                             ("direction (going to; degrees from north)", 90 - DEGREES)):
            f = beam(K[:, None], np.radians(theta))
            with self.subTest(label):
                self.table(f"frequency (Hz),{label},f", *np.meshgrid(HERTZ, DEGREES, indexing="ij"), f)
                self.assertReads(*POLAR)
                self.table(f"f (Hz) \\ {label}," + ",".join(map(str, DEGREES)), HERTZ, *f.T)
                self.assertReads(*POLAR)
                self.assertMentions(self.log, "degrees", "taken as f itself")

    def test_densities(self):
        # f k dk dtheta = action, with dk = d(omega) / (1.5 sqrt k).
        action = beam(K[:, None], np.radians(270 - DEGREES)) * (K * 2 * np.pi / (1.5 * K**0.5))[:, None]
        variance = action * (K / OMEGA)[:, None] / (4 * np.pi**2)
        self.netcdf(variance[None, None], {
            "time": ([0], {}), "station": ([1], {}), "frequency": (HERTZ, {"units": "s-1"}),
            "direction": (DEGREES, {"units": "degree", "standard_name": "sea_surface_wave_from_direction"})},
            "efth", units="m2 s rad-1")
        self.assertMentions(self.refusal(*POLAR), "efth", "initial_holds")
        self.assertReads(*POLAR, "initial_holds=variance")
        self.assertIn("per radian", self.log)
        self.table("Spectrum in m2/Hz/deg\n," + ",".join(f"{d}°" for d in DEGREES), HERTZ, *np.radians(action.T))
        axes = "initial_axes=frequency (Hz), direction (deg, from)"
        self.assertIn("initial_holds", self.refusal(*POLAR, axes))
        self.assertReads(*POLAR, axes, "initial_holds=action")
        energy = 2 * np.pi * K * OMEGA * peak(K)
        self.table("k,E", K, energy)
        self.assertReads("initial_holds=energy")
        per_hertz = energy * 2 * np.pi / (1.5 * K**0.5)
        self.table("period (s),E (J/Hz)", 1 / HERTZ, per_hertz)
        self.assertReads("initial_holds=energy")
        self.data.write_text("".join(" ".join([start, *map(str, row)]) + "\n" for start, row in (
            ("#YY MM DD hh mm", HERTZ), ("2020 01 01 00 40", 0 * K), ("2020 01 01 01 40", per_hertz))))
        self.assertReads("initial_holds=energy")

    def test_a_density_keeps_its_integral_in_any_medium(self):
        omega = np.geomspace(0.01, 200, 300)
        self.table("omega,S", omega, np.exp(-np.log(omega / 4)**2 / 0.25) / omega)
        self.start("medium=bogoliubov", "points=48", "initial_holds=energy")
        self.assertAlmostEqual(self.read()["diagnostics/energy"][0], 0.5 * np.pi**0.5, 4)

    def test_coordinates_in_other_groups(self):
        for place, dimension, reference in (
                ("/k", "n", "k"), ("/grid/k", "n", "/grid/k"), ("/grid/k", "n", "../../grid/k"), ("/runs/k", "n", "k"),
                ("/grid/k", "k", ""), ("/runs/a/k", "k", ""), ("/omega", "n", "omega")):
            with self.subTest(place=place, reference=reference):
                with netCDF4.Dataset(self.data, "w") as file:
                    file.createDimension(dimension, K.size)
                    file.createVariable(place, "f8", dimension)[:] = OMEGA if "omega" in place else K
                    f = file.createVariable("/runs/a/f", "f8", dimension)
                    f[:], f.coordinates = peak(K), reference
                self.assertReads("initial_dataset=/runs/a/f")
        for name, x in (("k", K), ("run/omega", OMEGA)):
            with h5py.File(self.data, "w") as file:
                file[name], file["run/f"] = x, peak(K)
            self.assertReads("initial_dataset=/run/f")

    def test_the_valid_range_of_unsigned_data(self):
        for bounds in ({"valid_range": np.int8([0, -6])}, {"valid_range": np.int16([-1, 250])},
                       {"valid_max": np.int8(-6)}):
            with h5py.File(self.data, "w") as file:
                file["f"] = np.uint8([251] + [250] * 23).view(np.int8)
                file["f"].attrs.update(_Unsigned="true", **bounds)
            np.testing.assert_array_equal(self.start("fill_missing=7"), [7] + [250] * 23)

    def test_long_doubles(self):
        f = np.random.default_rng(1).random(24) * (np.arange(24) > 0)
        with open(self.data, "wb") as file:
            np.save(file, f.astype(np.longdouble))
        np.testing.assert_array_equal(self.start(), f)
        for values in (f, np.arange(24.0)):
            bits = [(int(b) << 60) + ((16383 - 1023) << 112) if b else 0 for b in values.view(np.uint64)]
            with open(self.data, "wb") as file:
                np.lib.format.write_array_header_1_0(file, {"descr": ">f16", "fortran_order": False, "shape": (24,)})
                file.write(b"".join(b.to_bytes(16, "big") for b in bits))  # IEEE's 128 bits
            np.testing.assert_array_equal(self.start(), values)

    @unittest.skipIf(SANITIZED, "the sanitizers need terabytes of addresses")
    def test_a_lack_of_memory_is_no_damage(self):
        with h5py.File(self.data, "w") as file:
            file.create_dataset("f", (2**27,), "f8", chunks=(1024,))[0] = 1
        result = subprocess.run(self.command(self.CASE), cwd=self.folder, capture_output=True, text=True,
                                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30)))
        self.assertEqual(result.returncode, 1, result.stderr)
        self.assertIn("not enough memory", result.stderr)


class SixthOrder(LogFieldTest):
    def test_smooth_data_converges_at_sixth_order_or_better(self):
        for space, exact in ((np.geomspace, lambda k: (1.2 + np.sin(2 * np.log(k))) / (1 + k)),
                             (np.linspace, lambda k: 1 + np.cos(k))):
            errors = []
            for count in (50, 100):
                k = space(0.2, 10, count)
                self.table("k,f", k, exact(k))
                errors.append(self.error("order=6", "points=61", exact=exact))
            self.assertLess(errors[1], min(errors[0] / 2**6, 1e-7))

    def test_two_axes_and_the_average_over_a_sphere(self):
        self.netcdf(beam(K[:, None], np.radians(DEGREES)), {"k": (K, {}), "theta": (np.radians(DEGREES), {})})
        self.assertLess(self.error(*POLAR, "order=6"), 1e-9)
        x = np.linspace(0, 10, 60)
        self.netcdf(x[:, None]**2 + 0 * x, {"kz": (x, {}), "kh": (x, {})})
        self.assertLess(self.error("medium=bogoliubov", "order=6", exact=lambda k: k**2 / 3), 1e-9)

    def test_edges_and_noise_do_not_ring(self):
        noise = np.random.default_rng(3).random(K.size)
        # The cubic stays within the data. Noise may be smooth for eight nodes by chance.
        for f, gap in ((1.0 * (abs(K - 2) < 1), 1e-12), (1e-9 + (K > 2), 1e-12), (np.maximum(0, np.log(K)), 1e-4),
                       (noise, 0.02), (noise**8 * (noise > 0.3), 0.02)):
            self.table("k,f", K, f)
            high = self.start("order=6", "points=200")
            self.assertGreaterEqual(high.min(), f.min())
            np.testing.assert_allclose(high, self.start("points=200"), atol=gap)
