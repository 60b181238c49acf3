"""The shipped cases, the initial states, the file's layout and the pictures."""

import os
import pty
import re
import subprocess
import unittest

import h5py
import numpy as np
from matplotlib import image

from common.harness import ROOT
from runner.base import PLOT, RUN, SANITIZED, SMALL, RunnerTest

CASES = ROOT / "examples/cases"
SHORTENED = {"quantum-2d": 1.008, "quantum-2d-algebraic": 1.008, "quantum-3d": 0.05}
COARSENED = {"internal-waves": 32, "internal-waves-broad": 32, "rossby": 16}


class ShippedCases(RunnerTest):
    @unittest.skipUnless(SANITIZED, "the next test runs them in full")
    def test_each_starts(self):
        for case in sorted(CASES.glob("*.case")):
            coarse = ["--set", "points=16"] if "grid =" in case.read_text() else []
            self.call([RUN, case, "--output", f"{case.stem}.h5", "--set", "end_time=0.001", *coarse])
            self.assertEqual(self.read(f"{case.stem}.h5")["time"][-1], 0.001)

    @unittest.skipIf(SANITIZED, "takes minutes under the sanitizers")
    def test_each_runs_plots_and_shows_what_it_says(self):
        cases = sorted(CASES.glob("*.case"))
        self.assertEqual(len(cases), 23)
        for case in cases:
            with self.subTest(case.stem):
                flags = ["--set", f"end_time={SHORTENED[case.stem]}"] if case.stem in SHORTENED else []
                flags += ["--set", f"points={COARSENED[case.stem]}"] if case.stem in COARSENED else []
                log = self.call([RUN, case, "--output", f"{case.stem}.h5", *flags])
                self.assertEqual("untrustworthy" in log, not re.search("conservative|grid =", case.read_text()))
                self.call([PLOT, f"{case.stem}.h5", "--dpi", "40"])
                coloured = np.ptp(image.imread(self.folder / f"{case.stem}.png")[..., :3], axis=2) > 0.1
                self.assertGreater(coloured.sum(), 500, "axes and labels are grey, and data is not")
                data = self.read(f"{case.stem}.h5")
                maxima = dict(zip(data["time"], data["diagnostics/max"]))
                for time, paper in re.findall(r"# paper: t = (\S+) max = (\S+)", case.read_text()):
                    if float(time) <= data["time"][-1]:
                        self.assertAlmostEqual(maxima[float(time)] / float(paper), 1, delta=3e-3)
                getattr(self, "check_" + case.stem.replace("-", "_"), len)(data)

    def check_post_fft_instability(self, data):
        self.assertGreater(data["diagnostics/max"][3], 1e4)

    def check_capillary_kz(self, data):
        k = data["spectra/k"][8:26]
        slope = np.polyfit(np.log(k), np.log(data["spectra/action"][-1, 8:26] / k), 1)[0]
        self.assertAlmostEqual(slope, -4.25, delta=0.1)
        self.assertAlmostEqual((data["source"] * data["omega"]).sum(), 1)

    def check_capillary(self, data):
        inertial = (data["k"] > 100) & (data["k"] < 1000)
        constant = data["f"][-1] * data["k"]**4.25 / np.sqrt(abs(data["spectra/flux"][-1]) + 1e-300)
        np.testing.assert_allclose(constant[inertial], 6.96822, rtol=5e-5)

    def check_bogoliubov(self, data):
        full = data["f"][-1] > 1e-4
        np.testing.assert_allclose((data["omega"] / np.log1p(1 / abs(data["f"][-1])))[full], 1.8584, rtol=1e-6)

    def check_capillary_beam(self, data):
        np.testing.assert_allclose(data["diagnostics/momentum_x"], data["diagnostics/momentum_x"][0], rtol=1e-12)
        self.assertLess(data["spectra/energy2"][-1].max(), 0.6 * data["spectra/energy2"][0].max())

    def check_internal_waves(self, data):
        self.call([PLOT, "internal-waves.h5", "--only", "fields", "-o", "p.svg"])
        self.assertEqual("$f < 0$" in (self.folder / "p.svg").read_text().replace("&lt;", "<"),
                         data["f"][-1].min() < -0.01)
        self.assertAlmostEqual(data["diagnostics/energy"][-1], 157.9, delta=0.1)

    def check_internal_waves_broad(self, data):
        self.assertAlmostEqual(data["diagnostics/energy"][-1], 27.8, delta=0.6)

    def check_petviashvili(self, data):
        self.assertLess(data["spectra/flux"][-1].min(), -0.6)
        self.assertAlmostEqual(data["diagnostics/energy"][-1] / 0.5984, 1, delta=5e-4)

    def check_condensation(self, data):
        np.testing.assert_allclose(data["f"][[2, 4], 0], [1e3, 1e7], rtol=0.1)

    def check_bose_gas(self, data):
        """With no chemical potential, this is T at every node."""
        full = data["f"][-1] > 1e-3
        temperature = (data["omega"] / np.log1p(1 / abs(data["f"][-1])))[full]
        self.assertLess(np.ptp(temperature), 1e-3 * temperature.mean())
        np.testing.assert_allclose(data["diagnostics/energy"], data["diagnostics/energy"][0], rtol=1e-12)

    def check_rossby(self, data):
        mean_kx = data["spectra/energy"] @ data["kx"]**2 / (data["spectra/energy"] @ data["kx"])
        self.assertLess(mean_kx[-1], 0.6 * mean_kx[0])

    def check_bose_drift(self, data):
        """ln(1 + 1/f) becomes (omega - u.k)/T, with u along the momentum."""
        z, y, x = np.meshgrid(*[data["axis"]] * 3, indexing="ij")
        core = (data["omega"] > 0) & (data["omega"] < 10)
        terms = np.stack([data["omega"][core], -x[core], -y[core], -z[core]], axis=1)
        mu = np.log1p(1 / data["f"][-1][core])
        fit = np.linalg.lstsq(terms, mu, rcond=None)[0]
        self.assertLess(abs(terms @ fit / mu - 1).max(), 0.01)
        self.assertGreater(fit[1] / fit[0], 0.1)
        self.assertAlmostEqual(fit[2] / fit[1], 0.5, delta=0.01)


class InitialStates(RunnerTest):
    GRID = "points = 12\nradius = 3\nalpha = 1.5\nend_time = 1e-4\nsnapshots = 1\n"
    y, x = np.meshgrid(*[np.arange(-6, 6) / 2] * 2, indexing="ij")
    k = np.hypot(x, y)

    def start(self, lines):
        return self.result(self.GRID + lines.replace("; ", "\n"))["f"][0]

    def test_formulas(self):
        x, y, k = self.x, self.y, self.k
        mu = np.where(k > 0, (k**1.5 - 0.2 * x + 0.1 * y) / 2, np.inf)
        drifting = "initial = equilibrium; initial_temperature = 2; initial_drift = 0.2, -0.1"
        for lines, expected in {
            "": np.exp(-k**2),
            "initial = algebraic; initial_exponent = 4; initial_width = 2": 1 / (1 + (k / 2)**4),
            "initial = bump; initial_center = 1 -0.5; initial_width = 1 2; initial_amplitude = 3":
                3 * np.exp(-(x - 1)**2 - (y + 0.5)**2 / 4),
            "initial = ring; initial_radius = 2; initial_width = 0.5": np.exp(-4 * (k - 2)**2),
            drifting: 1 / np.expm1(mu),
            drifting + "; equation = three_wave": 1 / mu,
        }.items():
            np.testing.assert_allclose(self.start(lines), expected, rtol=1e-12, err_msg=lines)

    def test_from_a_file(self):
        stack = np.random.default_rng(1).random((3, 12, 12))
        with h5py.File(self.folder / "my #1.h5", "w") as file:
            file["f"], file["in/single"], file["odd"] = stack, stack[0].astype("f4"), stack[0, :5]
        lines = "initial = file\ninitial_file = 'my #1.h5'\n"
        np.testing.assert_array_equal(self.start(lines), stack[2])
        np.testing.assert_array_equal(self.start(lines + "initial_dataset = in/single"), stack[0].astype("f4"))
        for name, cause in {"odd": "(5, 12)", "absent": "absent"}.items():
            log = self.run_case(self.GRID + lines + f"initial_dataset = {name}", status=2)
            self.assertMentions(log, "a.case:7", cause)


class Output(RunnerTest):
    def test_the_file_describes_itself(self):
        self.run_case(SMALL, "--set", "dim=3")
        with h5py.File(self.folder / "out.h5") as file:
            self.assertEqual(file.attrs["format_version"], 3)
            self.assertIn(file.attrs["library_version"], self.call([RUN, "--version"]))
            self.assertEqual(file["f"].shape, (5, 16, 16, 16))
            stored = file.attrs["options"] + file.attrs["case"]
        data = self.read()
        np.testing.assert_allclose(data["time"], np.linspace(0, 0.01, 5))
        np.testing.assert_allclose(data["diagnostics/momentum_x"], (data["f"] @ data["axis"]).sum((1, 2)) / 8)
        np.testing.assert_allclose(data["spectra/energy"].sum(1) / 2, data["diagnostics/energy"])
        self.assertEqual(self.call("h5dump -A out.h5").count('"description"'), len(data))
        self.assertSame(self.result(stored + "end_time = 0.01\nsnapshots = 4"), data)
        layout = (ROOT / "docs/files.md").read_text()
        self.assertMentions(layout, *(name.split("/")[-1] + "`" for name in data))

    def test_progress_is_redrawn_on_a_terminal_and_plain_in_a_log(self):
        self.assertNotIn("\r", self.run_case(SMALL))
        screen, device = pty.openpty()
        process = subprocess.Popen(self.command("end_time = 1e4", "--overwrite"), cwd=self.folder,
                                   stdout=device, stderr=device)
        os.close(device)
        shown = b""
        while shown.count(b"remaining") < 2:
            shown += os.read(screen, 1000)
        process.terminate()
        process.wait()
        os.close(screen)
        self.assertIn(b"remaining\r\x1b[K", shown)

    def test_plot_choices_and_refusals(self):
        self.run_case(SMALL + "initial_amplitude = 0")
        self.call([PLOT, "out.h5", "--times", "0", "0.005", "--only", "fields", "spectra", "-o", "p.svg"])
        self.assertMentions((self.folder / "p.svg").read_text(), "t = 0.005", "$k_x$", "energy flux")
        self.assertIn("outside", self.call([PLOT, "out.h5", "--times", "5"], 1))
        self.assertIn("not HDF5", self.call([PLOT, "a.case"], 1))
        self.assertIn("would replace", self.call([PLOT, "out.h5", "-o", "out.h5"], 1))

    def test_the_command_line(self):
        self.assertIn("--resume", self.call([RUN, "--help"]))
        self.assertMentions(self.call([RUN, "--list-options"]), "end_time", "filter_cutoff")
        for flags, cause in [([], "no case"), (["a.case"], "--output"), (["--outptu"], "unknown flag"),
                             (["a.case", "-o"], "needs a value"), (["b.case", "--output=x"], "b.case"),
                             (["a.case", "-o", "x", "--resume", "--overwrite"], "not both")]:
            self.assertIn(cause, self.call([RUN, *flags], 2))
