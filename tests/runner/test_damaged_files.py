"""Files that make no sense give status 2 and a message, and never a crash or a hang."""

import os
import subprocess

import h5py
import numpy as np

from runner.base import SMALL
from runner.fields import WRITERS, FieldTest, axis, lopsided

TURNS = int(os.environ.get("WAVEKIN_FUZZ_TURNS", 200))


def damaged(data, rng):
    if rng.integers(4) == 0:
        return data[:rng.integers(len(data))]
    data = bytearray(data)
    for _ in range(rng.integers(1, 12)):
        at = rng.integers(min(len(data), rng.choice([140, 4000, len(data)])))
        data[at] = rng.choice([0, 255, rng.integers(256), rng.choice(list(b",;\n\"#-.9 "))])
    return bytes(data)


class DamagedFiles(FieldTest):
    def assertRunsOrRefuses(self, command):
        result = subprocess.run(command, cwd=self.folder, capture_output=True, timeout=60)
        # Values that became huge may overflow in the first step, and a write may meet the damage.
        self.assertIn(result.returncode, (0, 1, 2), result.stderr)
        self.assertNotIn(b"Sanitizer", result.stderr)
        self.assertTrue(result.returncode == 0 or result.stderr.startswith(b"wavekin-run: "), result.stderr)
        self.assertTrue(result.returncode != 1 or b"overflow" in result.stderr or b"cannot write" in result.stderr,
                        result.stderr)

    def test_fields(self):
        rng = np.random.default_rng(4)
        for turn in range(TURNS):
            WRITERS[turn % 4](self.data, lopsided(axis(), axis()), rng)
            self.data.write_bytes(damaged(self.data.read_bytes(), rng))
            with self.subTest(turn=turn):
                self.assertRunsOrRefuses(self.command(self.CASE, "--overwrite"))

    def test_the_file_to_resume(self):
        self.run_case(SMALL)
        whole, rng = (self.folder / "out.h5").read_bytes(), np.random.default_rng(5)
        for turn in range(TURNS // 4):
            (self.folder / "out.h5").write_bytes(damaged(whole, rng))
            with self.subTest(turn=turn):
                self.assertRunsOrRefuses(self.command(SMALL, "--resume", "--set", "end_time=0.011"))

    def test_each_attribute_and_array_of_the_file_to_resume(self):
        self.run_case(SMALL)
        path = self.folder / "out.h5"
        whole = path.read_bytes()
        with h5py.File(path) as file:
            attributes = list(file.attrs)
        for name in attributes + ["time", "f", "next_step", "diagnostics/steps", "spectra/flux"]:
            for value in (None, ["a"] * 64, np.arange(64), -1.5, h5py.Empty("f8")):
                path.write_bytes(whole)
                with h5py.File(path, "r+") as file:
                    owner = file.attrs if name in attributes else file
                    del owner[name]
                    if value is not None:
                        owner[name] = value
                with self.subTest(name=name, value=value):
                    self.assertIn("out.h5", self.run_case(SMALL, "--resume", "--set", "end_time=0.02", status=2))
