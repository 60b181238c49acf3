"""Runs that are killed, stopped, refused or out of disk, and how they go on."""

import random
import resource
import shutil
import signal
import subprocess
import time

import h5py
import numpy as np
import xarray

from common.harness import BUILD, ROOT
from runner.base import PLOT, SMALL, RunnerTest

# So many cheap snapshots that most of the time goes into writing them.
BUSY = "points = 16\nradius = 4\nalpha = 1.5\ninitial = bump\nend_time = 0.2\nsnapshots = 100\n"
FORCED = BUSY + "scheme = conservative\nsource_power = 1\nsource_radius = 2\n"


class Resume(RunnerTest):
    def start(self, text, *flags):
        """Returns a run once it has saved a snapshot, or has ended."""
        process = subprocess.Popen(self.command(text, *flags), cwd=self.folder, text=True,
                                   stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.addCleanup(process.stdout.close)
        self.addCleanup(process.kill)
        any(line.startswith("saved") for line in process.stdout)
        return process

    def assertIsPrefixOf(self, unbroken):
        data = self.read()
        self.assertSame(data, unbroken, len(data["time"]))
        return len(data["time"])

    def test_sigkill_at_any_moment(self):
        rng = random.Random(3)
        for text in (BUSY, FORCED):
            unbroken = self.result(text)
            (self.folder / "out.h5").unlink(missing_ok=True)
            kills = 0
            while True:
                process = self.start(text, "--resume")
                time.sleep(rng.uniform(0, 0.01))
                process.kill()
                process.wait()
                kills += 1
                if self.assertIsPrefixOf(unbroken) == 101:
                    break
            self.run_case(text, "--resume")
            self.assertSame(self.read(), unbroken)
            self.assertGreater(kills, 2)
            self.assertEqual(sorted(p.name for p in self.folder.iterdir()), ["a.case", "out.h5", "result.h5"])

    def test_sigint_and_sigterm_stop_cleanly(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            process = self.start("end_time = 1e4", "--overwrite")
            self.assertIn("another run", self.run_case("end_time = 1e4", "--resume", status=2))
            process.send_signal(number)
            self.assertIn("--resume", process.stdout.read())
            self.assertEqual(process.wait(), 128 + number)
            self.assertEqual(list(self.folder.glob("out.h5?*")), [])
            self.run_case("end_time = 0.001", "--resume")
            self.assertSame(self.read(), self.result("end_time = 0.001"))

    def test_a_checkpoint_has_named_dimensions(self):
        for lines, names in [("points = 16", ("ky", "kx")), ("grid = polar\nalpha = 1.5\npoints = 24", ("theta", "k"))]:
            process = self.start(lines + "\nend_time = 1e3\nintegrator = rk4\ndt = 1e-6", "--overwrite")
            time.sleep(0.3)
            process.terminate()
            process.wait()
            with xarray.open_dataset(self.folder / "out.h5", group="checkpoint") as data:
                self.assertEqual(data.f.dims, names)
                self.assertEqual(set(data.dims), {*names, "continuation_item", "clock_item"})
                self.assertEqual(set(data.coords), set(data.dims))

    def test_the_file_keeps_its_mode(self):
        self.run_case(SMALL)
        for mode, *flags in [(0o600, "--overwrite"), (0o664, "--overwrite"), (0o640, "--resume", "--set=end_time=.02")]:
            (self.folder / "out.h5").chmod(mode)
            self.run_case(SMALL, *flags)
            self.assertEqual((self.folder / "out.h5").stat().st_mode & 0o7777, mode)

    def test_a_later_end_time_is_allowed_and_other_physics_is_not(self):
        text = FORCED.replace("snapshots = 100", "snapshots = 0.1 0.2 0.3")
        self.run_case(text)
        before = (self.folder / "out.h5").read_bytes()
        for change in ("alpha=1.6", "rtol=1e-3", "points=12", "source_power=2", "initial_width=2", "end_time=0.1"):
            self.assertIn(change.split("=")[0], self.run_case(text, "--resume", "--set", change, status=2))
        self.assertIn("source_power", self.run_case(text.split("source")[0], "--resume", status=2))
        self.assertEqual((self.folder / "out.h5").read_bytes(), before)
        self.run_case(text, "--resume", "--set", "end_time=0.4", "--set", "alpha=15d-1")
        self.assertSame(self.read(), self.result(text, "--set", "end_time=0.4"))
        self.assertIn("round-off", self.run_case(text, "--resume", "--set", "end_time=1", "--set", "threads=5"))

    def test_an_existing_file_is_kept(self):
        path = self.folder / "out.h5"
        path.write_text("precious")
        self.assertIn("--overwrite", self.run_case(SMALL, status=2))
        self.assertIn("HDF5", self.run_case(SMALL, "--resume", status=2))
        self.run_case(SMALL + "rtol = 0.01", "--overwrite", status=2)
        self.assertEqual(path.read_text(), "precious")
        h5py.File(path, "w").close()
        self.assertIn("not written by", self.run_case(SMALL, "--resume", status=2))
        self.run_case(SMALL, "--overwrite")
        with h5py.File(path, "r+") as file:
            file.attrs["format_version"] = 4
        self.assertIn("newer", self.run_case(SMALL, "--resume", status=2))

    def test_readers_and_hard_links_see_no_change(self):
        self.run_case(BUSY, "--set", "end_time=0.01", "--set", "snapshots=2")
        (self.folder / "backup.h5").hardlink_to(self.folder / "out.h5")
        self.run_case(BUSY, "--resume", "--set", "end_time=0.02", "--set", "snapshots=8")
        self.assertEqual(len(self.read("backup.h5")["time"]), 3)
        with h5py.File(self.folder / "out.h5", "r") as reader:
            self.run_case(BUSY, "--resume", "--set", "end_time=0.04", "--set", "snapshots=8")
            self.assertEqual(len(reader["time"]), 7)
        self.assertEqual(len(self.read()["time"]), 11)

    def test_a_diverged_run_keeps_its_snapshots(self):
        log = self.run_case("equation = three_wave\nrho = 2\nalpha = 1.5\nsnapshots = 0.001 0.002 1", status=1)
        self.assertMentions(log, "overflowed", "rkc", "up to t = 0.002", "unfinished")
        self.assertEqual(list(self.read()["time"]), [0, 0.001, 0.002])

    def test_a_full_disk_spoils_no_snapshot(self):
        unbroken = self.result(BUSY)
        size = (self.folder / "result.h5").stat().st_size
        for limit in (size * 4 // 10, size * 6 // 10 + 1, size - 100):
            log = self.run_case(
                BUSY, "--resume", status=1, env={"ASAN_OPTIONS": "detect_leaks=0"},  # HDF5 leaks when it cannot close
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
            self.assertMentions(log, "cannot write", "File too large", "--resume")
            self.assertLess(self.assertIsPrefixOf(unbroken), 101)
        self.run_case(BUSY, "--resume")
        self.assertSame(self.read(), unbroken)

    def test_an_unwritable_path(self):
        self.assertMentions(self.run_case(SMALL, output="no/such.h5", status=1), "no/such.h5", "No such")
        self.assertIn("regular file", self.run_case(SMALL, "--overwrite", output=".", status=2))

    def test_a_stored_file_of_each_format_resumes_whole_and_plots(self):
        for version in (1, 2, 3):
            shutil.copy(ROOT / f"tests/runner/format-{version}.h5", self.folder / "out.h5")
            self.call([PLOT, "out.h5", "--dpi", "30"])
            stored = self.read()
            text = (ROOT / f"tests/runner/format-{version}.case").read_text()
            self.run_case(text, "--resume", "--set", "end_time=0.2")
            resumed = self.read()
            kept = {name: array for name, array in stored.items() if not name.startswith("checkpoint")}
            if version == 3:  # its source grows with time
                np.testing.assert_array_equal(kept.pop("source"), resumed["source"][:len(stored["time"])])
            self.assertSame(kept, {name: resumed[name] for name in kept}, len(stored["time"]))
            fresh = self.result(text, "--set", "end_time=0.2")
            self.assertEqual(resumed.keys(), fresh.keys())
            self.assertLess(abs(resumed["f"] - fresh["f"]).max(), 1e-6)
            with xarray.open_dataset(self.folder / "out.h5") as data:
                self.assertEqual(data.f.dims, ("time", "k") if version == 3 else ("time", "ky", "kx"))
            self.call([PLOT, "out.h5", "--dpi", "30"])

    def test_under_mpirun(self):
        if not (BUILD / "lib/libwavekin_mpi.so").exists():
            self.skipTest("built without MPI")
        text = FORCED.replace("snapshots = 100", "snapshots = 0.1 0.2 0.3")
        launch = ["mpirun", "-n", "3"]
        self.assertEqual(self.call(launch + self.command(text)).count("energy drift"), 1)
        self.assertEqual(self.call(launch + self.command(text), 2).count("exists"), 1)
        self.call(launch + self.command(text, "--resume", "--set", "end_time=0.3"))
        alone = self.result(text, "--set", "end_time=0.3")
        self.assertLess(abs(self.read()["f"] - alone["f"]).max(), 1e-10)
        with h5py.File(self.folder / "out.h5") as file:
            self.assertIn("ranks 3", file.attrs["execution"])
