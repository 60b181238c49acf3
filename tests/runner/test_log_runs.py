"""The runner on the log grids: steady states, log time, resuming, other grids, convergence and pictures."""

import random
import re
import signal
import subprocess
import time

import numpy as np
import xarray

from common.harness import BUILD, ROOT
from runner.base import PLOT, SANITIZED, RunnerTest

CASES = ROOT / "examples/cases"
CASCADE = re.sub(r"points = .*|snapshots = .*", "", (CASES / "capillary.case").read_text()) + "points = 64\n"
GRIDS = {
    "grid = radial; medium = bogoliubov": ("k",),
    "grid = polar; medium = capillary; angles = 8; initial = bump": ("theta", "k"),
    "grid = quadrant; medium = rossby; points2 = 10; initial_width = 1 2": ("ky", "kx"),
    "grid = axisymmetric; medium = internal_waves; points2 = 10; initial_width = 1 1 2": ("kz", "kh"),
}


def small(lines):
    return f"{lines}; points = 13; k_min = 0.2; k_max = 5; end_time = 0.01; ".replace("; ", "\n")


class LogRuns(RunnerTest):
    def test_xarray_and_the_plots_know_every_grid(self):
        layout = (ROOT / "docs/files.md").read_text()
        for lines, names in GRIDS.items():
            self.run_case(small(lines) + "snapshots = 2\nsave_linewidth = yes", "--overwrite")
            self.assertMentions(layout, *(name.split("/")[-1] + "`" for name in self.read()))
            with xarray.open_dataset(self.folder / "out.h5") as data:
                self.assertEqual({data.f.dims, data.collision.dims, data.linewidth.dims}, {("time", *names)})
                self.assertEqual(set(data.coords), {"time", *names})
                energy = (data.f * data.omega * data.volume).sum(names)
            np.testing.assert_allclose(energy, self.read()["diagnostics/energy"])
            with xarray.open_dataset(self.folder / "out.h5", group="spectra") as data:
                self.assertEqual(set(data.coords), {"time", *("k", "k2")[:len(names)]})
            if not SANITIZED:
                self.call([PLOT, "out.h5", "-o", "p.svg", "--times", "inf"])
                picture = (self.folder / "p.svg").read_text()
                self.assertEqual(picture.count("energy flux along"), len(names))
                self.assertEqual("energy transfer" in picture, len(names) == 2)

    def test_a_steady_run_reports_its_residual_and_its_slope(self):
        log = self.run_case(CASCADE + "first_snapshot = 0.1")
        self.assertLess(float(re.findall(r"residual (\S+)", log)[-1]), 1e-6)
        self.assertMentions(log, "slope of f    -4.2500", "k^-4.25")
        times = self.read()["time"]
        np.testing.assert_allclose(times[1:-1], 0.1 * 10**(np.arange(len(times) - 2) / 2))
        self.assertGreater(times[-2], 30)
        before = self.read()
        self.run_case(CASCADE + "first_snapshot = 0.1", "--resume")
        self.assertSame(self.read(), before)
        for flags in ([], ["--fit", "100", "1000"]):
            self.call([PLOT, "out.h5", "-o", "p.svg", "--only", "spectra", *flags])
            self.assertMentions((self.folder / "p.svg").read_text(), "slope -4.25", "steady")
            self.assertAlmostEqual(float(re.search(r"fit: (\S+)", (self.folder / "p.svg").read_text())[1]),
                                   float(re.search(r"constant +(\S+)", log)[1]), delta=2e-3)
        self.assertIn("widen", self.call([PLOT, "out.h5", "--fit", "1e6", "1e7"], 1))

    def test_what_cannot_settle_is_refused(self):
        undamped = re.sub("damping_formula.*", "", CASCADE)
        self.assertMentions(self.run_case(undamped, status=2), "a.case:", "damping")
        self.assertIn("first_snapshot", self.run_case(CASCADE + "snapshots = 5", status=2))
        self.assertIn("cannot hold", self.run_case(small("grid = radial; alpha = 2; initial = bump"), status=2))
        self.assertFalse((self.folder / "out.h5").exists())

    def test_a_killed_or_stopped_run_resumes_bit_for_bit(self):
        rng = random.Random(7)
        # Beyond 1024 nodes the linear solver is iterative, and has a memory of its own.
        two_axes = (CASES / "petviashvili.case").read_text().replace("points = 48", "points = 33")
        for text in (CASCADE + "first_snapshot = 1e-3\nsnapshots_per_decade = 8",
                     two_axes + "snapshots = 1e-4 2e-4 5e-4 1e-3 2e-3")[:1 if SANITIZED else 2]:
            unbroken = self.result(text)
            for number in (signal.SIGKILL, signal.SIGTERM):
                for _ in range(4):
                    with subprocess.Popen(self.command(text, "--resume"), cwd=self.folder, text=True,
                                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
                        any(line.startswith(("saved", "settling")) for line in process.stdout)
                        time.sleep(rng.uniform(0, 0.003))
                        process.send_signal(number)
                        process.communicate()
                self.assertLess(len(self.read()["time"]), len(unbroken["time"]))
                self.run_case(text, "--resume")
                for name in ("f", "time", "collision", "diagnostics/steps"):
                    np.testing.assert_array_equal(self.read()[name], unbroken[name], name)
                (self.folder / "out.h5").unlink()

    def test_a_run_starts_from_one_on_another_grid(self):
        grids = ["radius = 5; points = 48", "grid = radial; points = 64; k_max = 8",
                 "grid = polar; points = 48; k_max = 8", "grid = quadrant; points = 24; k_min = 0.05; k_max = 5"]
        common = "; alpha = 1.5; strength = 0; end_time = 1e-9; snapshots = 1; "
        for source, target in [(0, 1), (1, 0), (0, 2), (2, 0), (1, 2), (1, 3), (2, 1)]:
            shape = "initial_formula = " + ("exp(-(kx - 1)^2 - 2*ky^2)" if source + target == 2 else "exp(-k^2)")
            self.run_case((grids[source] + common + shape).replace("; ", "\n"), "--overwrite")
            expected = self.result((grids[target] + common + shape).replace("; ", "\n"))["f"][0]
            log = self.run_case((grids[target] + common + "initial_file = out.h5").replace("; ", "\n"), "--overwrite",
                                output="next.h5")
            self.assertIn("energy", log.split("saved")[0])
            self.assertLess(abs(self.read("next.h5")["f"][0] - expected).max(), 0.02, (source, target))

    def test_under_mpirun(self):
        if not (BUILD / "lib/libwavekin_mpi.so").exists():
            self.skipTest("built without MPI")
        for text, *flags in ([CASCADE, "--converge"], [small(list(GRIDS)[3])]):
            log = self.call(["mpirun", "-n", "2", *self.command(text, "--overwrite", *flags)])
            self.assertEqual(log.count("extrapolated"), len(flags))
            alone = self.result(text)["f"][-1]
            self.assertLess(abs(self.read()["f"][-1] - alone).max(), 1e-7 * alone.max())
