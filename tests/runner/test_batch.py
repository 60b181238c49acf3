"""Batch systems, cluster file systems, and other tools on the output."""

import re
import signal
import subprocess
import time

import numpy as np
import xarray

from common.harness import BUILD
from runner.base import PLOT, SANITIZED, SMALL, RunnerTest


class Batch(RunnerTest):
    def test_a_signal_loses_no_work_and_changes_no_bit(self):
        scale = 0.1 if SANITIZED else 1
        for text in (f"points = 32\ndt = 0.00049\nradius = 3\nend_time = {10 * scale}\n",
                     "scheme = conservative\nalpha = 1.5\ninitial = bump\nrtol = 1e-9\ndamping_high_rate = 1e6\n"
                     f"damping_high_radius = 6\npoints = 48\nend_time = {0.3 * scale**3}\n"):
            text += "snapshots = 1\nthreads = 1\n"
            unbroken = self.result(text)
            (self.folder / "out.h5").unlink(missing_ok=True)
            reached = [0.0]
            for number in (signal.SIGTERM, signal.SIGINT):
                with subprocess.Popen(self.command(text, "--resume"), cwd=self.folder, text=True,
                                      stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
                    process.stdout.readline()
                    process.send_signal(number)
                    self.assertIn("--resume", process.stdout.read())
                self.assertEqual(process.returncode, 128 + number)
                reached.append(self.read()["checkpoint/clock"][0])
            self.assertEqual(reached, sorted(set(reached)))
            self.assertIn(f"from t = {reached[-1]:.6g}", self.run_case(text, "--resume"))
            for name in ("f", "time", "diagnostics/steps"):
                np.testing.assert_array_equal(self.read()[name], unbroken[name])
            self.assertEqual(self.read().keys(), unbroken.keys())

    def test_times_that_differ_by_round_off_are_one(self):
        text = SMALL.split("end_time")[0] + "scheme = conservative\nalpha = 1.5\n"
        clean = self.result(text + "end_time = 0.8\nsnapshots = 0.1 0.3")
        noisy = f"end_time = 0.8\nsnapshots = {0.1 + 0.2 - 0.3} 0.1 0.3 {0.1 + 0.2} 0.3 {0.1 + 0.7}"
        self.run_case(text + noisy)
        self.assertSame(self.read(), clean)
        for end in (0.1 + 0.7, 0.8 + 1e-16):
            self.run_case(text + noisy, "--resume", "--set", f"end_time={end}")
            self.assertSame(self.read(), clean)

    def test_the_message_of_a_divergence_leads_on(self):
        physics = "equation = three_wave\nrho = 2\nalpha = 1.5\n"
        log = self.run_case(physics + "snapshots = 0.001 0.002 0.003 1", status=1)
        keys = re.findall(r"(initial\w*) = ([^\s,]+)", log)
        self.assertIn(("initial_time", "0.002"), keys)
        later = self.result(physics + "dt = 5e-6\nend_time = 1e-4\n" + "".join(f"{k} = {v}\n" for k, v in keys))
        np.testing.assert_array_equal(later["f"][0], self.read()["f"][2])

    def test_a_slow_copy_of_a_growing_file_is_valid(self):
        text = "points = 16\nend_time = 4\nsnapshots = 40"
        with subprocess.Popen(self.command(text), cwd=self.folder, stdout=subprocess.DEVNULL) as writer:
            while not (self.folder / "out.h5").exists():
                time.sleep(0.001)
            with open(self.folder / "out.h5", "rb", buffering=0) as source:
                start = source.read(20000)
                writer.wait()
                (self.folder / "copy.h5").write_bytes(start + source.read())
        copy = self.read("copy.h5")
        self.assertSame(copy, self.read(), len(copy["time"]))

    def test_a_file_system_without_locks(self):
        (self.folder / "shim.c").write_text("#include <errno.h>\nint flock(int a, int b) { errno = 524; return -1; }")
        self.call("cc -shared -fPIC shim.c -o shim.so")
        env = {"LD_PRELOAD": "./shim.so", "ASAN_OPTIONS": "verify_asan_link_order=0"}
        for end in ("0.01", "0.02"):
            self.run_case(SMALL, "--resume", "--set", f"end_time={end}", env=env)
        self.call([PLOT, "out.h5", "--dpi", "30"], env=env)
        self.assertEqual(self.read()["time"][-1], 0.02)

    def test_another_mpis_launcher_is_noticed(self):
        cause = "MPI sees only one" if (BUILD / "lib/libwavekin_mpi.so").exists() else "without MPI"
        self.assertIn(cause, self.run_case(SMALL, status=2, env={"PMI_SIZE": "2", "PMI_RANK": "1"}))

    def test_warnings_are_printed_once(self):
        self.assertEqual(self.run_case(SMALL + "s_max = 200").count("warning: s_max"), 1)
        self.assertNotIn("warning", self.run_case(SMALL, "--overwrite"))

    def test_xarray_sees_names_and_coordinates(self):
        for dim, names in ((2, ("ky", "kx")), (3, ("kz", "ky", "kx"))):
            self.run_case(SMALL + f"dim = {dim}\nsave_linewidth = yes\nsource_power = 1", "--overwrite")
            with xarray.open_dataset(self.folder / "out.h5") as data:
                self.assertEqual((data.f.dims, data.linewidth.dims), (("time", *names),) * 2)
                self.assertEqual(set(data.coords), {"time", *names})
                self.assertEqual(data.f.sel(time=0, kx=2, ky=1).max(), 1)
                self.assertGreater(abs(data.linewidth).max(), 0)
            for group, coordinates in (("spectra", {"time", "k"}), ("diagnostics", {"time"})):
                with xarray.open_dataset(self.folder / "out.h5", group=group) as data:
                    self.assertEqual((set(data.energy.dims), set(data.coords)), (coordinates, coordinates))
