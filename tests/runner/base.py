"""Running wavekin-run in a scratch folder."""

import os

import h5py
import numpy as np

from common.harness import BUILD, Scratch

SANITIZED = os.environ.get("WAVEKIN_SANITIZE") == "ON"
RUN = BUILD / "bin/wavekin-run"
PLOT = BUILD / "bin/wavekin-plot"
SMALL = "points = 16\nradius = 4\ninitial = bump\nend_time = 0.01\nsnapshots = 4\n"
FIXED = ("axis", "kx", "ky", "kz", "k", "kh", "theta", "omega", "volume", "spectra/k", "spectra/k2", "source",
         "damping")


def contents(path):
    """Every array of a file, by its path."""
    arrays = {}
    with h5py.File(path, "r") as file:
        file.visititems(lambda name, item: arrays.update(
            {name: item[()]} if isinstance(item, h5py.Dataset) else {}))
    return arrays


class RunnerTest(Scratch):
    def command(self, text, *flags, output="out.h5"):
        (self.folder / "a.case").write_bytes(text if isinstance(text, bytes) else text.encode())
        return [RUN, "a.case", "--output", output, *flags]

    def run_case(self, text, *flags, status=0, output="out.h5", **options):
        return self.call(self.command(text, *flags, output=output), status, **options)

    def result(self, text, *flags):
        self.run_case(text, "--overwrite", *flags, output="result.h5")
        return self.read("result.h5")

    def read(self, name="out.h5"):
        return contents(self.folder / name)

    def assertSame(self, got, expected, snapshots=None):
        """Bit for bit, or up to a number of snapshots."""
        self.assertEqual(got.keys(), expected.keys())
        for name, array in expected.items():
            grows = name not in FIXED
            np.testing.assert_array_equal(got[name], array[:snapshots] if grows else array, name)
