"""The two slab examples, as transport codes: their balance, their orders, and their ranks."""

import io
import runpy
import subprocess
import unittest

import numpy as np
from numpy.testing import assert_allclose

from common.harness import BUILD, ROOT
from hosts.python_host import Host
from wavekin import Solver

GRID = "grid = polar\nmedium = capillary\npoints = 24\nangles = 16\nk_min = 0.5\nk_max = 80"
FORTRAN = BUILD / "bin/example_slab"
cross = runpy.run_path(ROOT / "examples/python/slab.py")["cross"]


class Slab:
    """`run_slab` gives the energy and the action in each cell, and the slab's energy over that which is due."""

    def test_free_streaming_is_met_at_first_order(self):
        solver = Solver(GRID)
        k, cosine = solver.k[solver.kx > 1e-9], (solver.kx / solver.k)[solver.kx > 1e-9]
        beam = 10 * np.exp(-(np.log(k / 3) / 0.6)**2) * cosine**2 * k**1.5 * solver.volume[solver.kx > 1e-9]
        errors = []
        for cells in (16, 32, 64):
            delay = np.outer((np.arange(cells) + 0.5) / cells, 1 / (1.5 * np.sqrt(k) * cosine))
            exact = (0.2 + 0.8 * np.tanh(np.maximum(1 - delay, 0) / 0.2)**2) @ beam
            errors.append(abs(self.run_slab(cells, 7 * cells, 0)[0][0] - exact).mean() / exact.mean())
        assert_allclose(np.log2(np.divide(errors[:-1], errors[1:])), 1, atol=0.15)
        self.assertLess(errors[-1], 0.005)

    def test_energy_balances_and_the_splitting_has_second_order(self):
        runs = [self.run_slab(4, steps, 1) for steps in (30, 60, 120)]
        assert_allclose([balance for _, balance in runs], 1, 1e-12)
        coarse, fine = abs(np.diff([profile for profile, _ in runs], axis=0)).max(axis=2)
        assert_allclose(np.log2(coarse / fine), 2, atol=0.2)
        self.assertGreater(abs(runs[0][0][1] / self.run_slab(4, 30, 0)[0][1] - 1).max(), 0.1, "collisions matter")


class InPython(Slab, Host):
    def run_slab(self, cells, steps, strength):
        solver = Solver(GRID, strength=strength, threads=1)
        f, due = cross(solver, cells, steps)
        profile = np.array([(f * weight * solver.volume).sum((1, 2)) for weight in (solver.omega, 1)])
        return profile, profile[0].mean() / due


@unittest.skipUnless(FORTRAN.exists(), "there is no Fortran with MPI")
class InFortran(Slab, Host):
    def run_slab(self, cells, steps, strength, ranks=1):
        command = ["env", "OMP_NUM_THREADS=1", "mpirun", "-n", ranks, FORTRAN, cells, steps, strength]
        text = subprocess.check_output(list(map(str, command)), text=True, timeout=300)
        return np.loadtxt(io.StringIO(text)).T[1:], float(text.split()[-1])

    def test_two_ranks_give_what_one_does_and_so_does_python(self):
        (one, _), (two, balance) = (self.run_slab(5, 35, 1, ranks) for ranks in (1, 2))
        assert_allclose(two, one, 1e-12)
        assert_allclose(balance, 1, 1e-12)
        assert_allclose(InPython().run_slab(5, 35, 1)[0], one, 1e-8)
