"""What the suites of the Python package share."""

import os
import pickle
import sys
import unittest
import warnings

import numpy as np

from common.harness import BUILD, ROOT

os.environ["WAVEKIN_LIBRARY"] = str(BUILD / "lib/libwavekin.so.1")
sys.path.insert(0, str(ROOT / "bindings/python"))
import wavekin  # noqa: E402


def lopsided(solver):
    solver.values = np.exp(-(solver.kx - 0.7)**2 - 2 * (solver.ky - 0.2)**2 - solver.kz**2)
    return solver


class Host(unittest.TestCase):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", wavekin.WaveKinWarning)

    def assertFails(self, status, phrase, action):
        with self.assertRaisesRegex(wavekin.WaveKinError, phrase) as caught:
            action()
        self.assertIs(caught.exception.status, status)
        self.assertEqual(pickle.loads(pickle.dumps(caught.exception)).status, status)
