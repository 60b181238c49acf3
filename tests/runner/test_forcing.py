"""Sources and damping that change in time, and the scaling of a source."""

import signal
import subprocess

import h5py
import numpy as np
import xarray

from common.harness import BUILD
from runner.base import PLOT, SANITIZED, RunnerTest

RADIAL = "grid = radial; medium = capillary; points = 24; k_min = 1; k_max = 50; initial = zero; "
UNIFORM = "scheme = conservative; alpha = 1.5; points = 8; radius = 4; initial = zero; "
SHAPE = "exp(-log(k/3 + 1e-9)^2/0.2)"
BEAT = f"source_formula = {SHAPE}*sin(t)^2; source_power = 0.1; source_time = {np.pi / 2}; "


def case(lines):
    return lines.replace("; ", "\n")


class Forcing(RunnerTest):
    def test_the_energy_follows_its_closed_form(self):
        for lines in (RADIAL + "integrator = rosenbrock", RADIAL + "integrator = rkc", UNIFORM + "integrator = rkc"):
            log = self.run_case(case(BEAT + "end_time = 4; snapshots = 5; rtol = 1e-7; " + lines), "--overwrite")
            self.assertNotRegex(log, "untrustworthy|pulse")
            data = self.read()
            t = data["time"]
            np.testing.assert_allclose(data["diagnostics/energy"], 0.1 * (t / 2 - np.sin(2 * t) / 4), atol=1e-5)
            power = (data["source"] * data["omega"] * data.get("volume", 1)).reshape(len(t), -1).sum(axis=1)
            np.testing.assert_allclose(power, 0.1 * np.sin(t)**2)
        with xarray.open_dataset(self.folder / "out.h5") as data:
            self.assertEqual((data.source.dims, data.damping.dims), (("time", "ky", "kx"), ("ky", "kx")))

    def test_damping_in_time_adds_to_the_rest(self):
        self.run_case(case("grid = radial; alpha = 1.5; strength = 0; points = 16; k_max = 3; end_time = 2; "
                           "rtol = 1e-8; damping_formula = k*t; damping_low_rate = 0.5; damping_low_radius = 1"))
        data = self.read()
        k, t = data["k"], data["time"][:, None]
        np.testing.assert_allclose(data["f"], np.exp(-k**2 - k * t**2 / 2 - 0.5 * (k < 1) * t), atol=1e-6)
        np.testing.assert_allclose(data["damping"], k * t + 0.5 * (k < 1))
        if not SANITIZED:
            self.call([PLOT, "out.h5", "--dpi", "30"])

    def test_a_source_is_scaled_by_its_action(self):
        for lines in ("source_radius = 4", f"source_formula = {SHAPE}*(2 + sin(t))"):
            data = self.result(case(RADIAL + "end_time = 1e-3; source_action = 3; " + lines))
            self.assertAlmostEqual(np.atleast_2d(data["source"])[0] @ data["volume"], 3)

    def test_a_pulse_is_met_or_warned_of(self):
        text = case(RADIAL + f"source_formula = {SHAPE}*(6 < t < 6.1); source_power = 1; source_time = 6.05; "
                    "end_time = 10; snapshots = 1; ")
        log = self.run_case(text)
        self.assertEqual("over a pulse of source_formula" in log, self.read()["diagnostics/energy"][-1] < 0.09, log)
        self.assertNotIn("pulse", self.run_case(text + "max_step = 0.04", "--overwrite"))
        self.assertAlmostEqual(self.read()["diagnostics/energy"][-1], 0.1, delta=1e-4)

    def test_what_has_no_meaning_is_refused(self):
        for lines, *phrases in [
            ("end_time = steady; damping_formula = 1 + t", "damping_formula", "no steady state"),
            ("end_time = 9; source_formula = sin(t)^2; source_power = 1", "at t = 0", "source_time"),
            ("end_time = 9; source_formula = exp(-(t - 5)^2); source_action = 1", "near t = 5", "source_time"),
            ("end_time = 9; source_formula = k; source_power = 1; source_time = 1", "without t"),
            ("end_time = 9; source_formula = t; source_time = 1", "source_power or source_action"),
            ("end_time = 9; source_power = 1; source_action = 1", "leave one out"),
            ("end_time = 9; source_formula = sqrt(2 - t)", "nan", "t = 2.0"),
            ("end_time = 9; kernel_formula = t", "kernel_formula"),
        ]:
            self.assertMentions(self.run_case(case(RADIAL + lines), status=2), "a.case:", *phrases)
        self.assertIn("'t'", self.run_case("end_time = 1\ninitial_formula = t", status=2))
        self.assertFalse((self.folder / "out.h5").exists())

    def test_a_value_that_fails_on_the_way_ends_the_run_cleanly(self):
        log = self.run_case(case(UNIFORM + "integrator = heun; dt = 0.125; end_time = 1; snapshots = 2; "
                                 "source_formula = 1e-3/(t - 0.75)"), status=1)
        self.assertMentions(log, "source_formula is inf", "t = 0.75", "up to t = 0.5")

    def test_a_resumed_run_keeps_its_bits(self):
        text = case(RADIAL + BEAT + "damping_formula = (k/20)^4*(1 + cos(3*t)); max_step = 0.01; snapshots = 1 2 4; ")
        unbroken = self.result(text)
        self.run_case(text + "end_time = 1")
        with subprocess.Popen(self.command(text, "--resume"), cwd=self.folder, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT) as process:
            process.stdout.readline()
            process.send_signal(signal.SIGTERM)
            process.communicate()
        self.run_case(text, "--resume")
        for name in ("f", "time", "source", "damping", "diagnostics/steps"):
            np.testing.assert_array_equal(self.read()[name], unbroken[name], name)

    def test_a_file_in_which_a_formula_meant_something_else_does_not_resume(self):
        text = case(RADIAL + "source_formula = 4 < k < 6; end_time = 1e-3")
        self.run_case(text)
        with h5py.File(self.folder / "out.h5", "r+") as file:
            file["source"][:] = 1  # as (4 < k) < 6
        self.assertIn("no longer gives", self.run_case(text, "--resume", "--set", "end_time=1", status=2))

    def test_convergence_under_mpirun(self):
        if not (BUILD / "lib/libwavekin_mpi.so").exists():
            self.skipTest("built without MPI")
        text = case(RADIAL.replace("24", "48") + BEAT + "end_time = 1; snapshots = 1")
        self.assertIn("+/-", self.call(["mpirun", "-n", "2", *self.command(text, "--converge")]))
        alone = self.result(text)["f"][-1]
        self.assertLess(abs(self.read()["f"][-1] - alone).max(), 1e-7 * alone.max())
