"""The error bars of --converge cover the true value, or there are none."""

import math
import os
import random
import unittest

import numpy as np

from common.harness import ROOT
from runner.base import RUN, SANITIZED, RunnerTest

CASES = ROOT / "examples/cases"
STILL = "alpha = 1.5; strength = 0; snapshots = 1; "


def sharp_shape(rng):
    """A formula with a jump, a kink or a narrow part, and its function."""
    a = rng.uniform(0.11, 8)
    b, w = a * (1 + 10**rng.uniform(-1.3, 0.7)), a * 10**rng.uniform(-3, -0.5)
    return rng.choice([
        (f"{a} < k < {b}", lambda k: (a < k) & (k < b)),
        (f"k > {b} ? (k/{b})^-4 : 0", lambda k: (k > b) * (k / b)**-4),
        (f"max(0, min(k - {a}, {b} - k))", lambda k: np.maximum(0, np.minimum(k - a, b - k))),
        (f"exp(-4*abs(k/{a} - 1))", lambda k: np.exp(-4 * abs(k / a - 1))),
        (f"sqrt(max(0, {b} - k))", lambda k: np.sqrt(np.maximum(0, b - k))),
        (f"1 - tanh((k - {a})/{w})", lambda k: 1 - np.tanh((k - a) / w))])


class Study(RunnerTest):
    def table(self, case, *flags):
        self.log = self.call([RUN, case, "--converge", *flags])
        return {line[:16].strip(): line[16:].split() for line in self.log.split("\nresult")[1].splitlines()}

    def table_of(self, lines):
        (self.folder / "a.case").write_text(lines.replace("; ", "\n"))
        return self.table("a.case")

    def covers(self, row, exact, what):
        """Returns whether there is an estimate."""
        if row[-1] != "estimate":
            self.assertLessEqual(abs(float(row[3]) - exact), float(row[-1]) + 1e-7 * abs(exact), f"{what}: {row}")
        return row[-1] != "estimate"


class Edges(Study):
    def test_seeded_edges_in_each_field(self):
        rng = random.Random(8)
        bounds = np.geomspace(0.1, 100, 200001)
        k = np.sqrt(bounds[1:] * bounds[:-1])
        volume = 2 * np.pi * k**2 * np.log(bounds[1] / bounds[0])
        turns, estimates = int(os.environ.get("WAVEKIN_FUZZ_TURNS", 18)), 0
        for turn in range(turns):
            (text, shape), floor = sharp_shape(rng), rng.choice([0, 1, 100])
            text, g = f"({text}) + {floor}*exp(-k^2/9)", shape(k) + floor * np.exp(-k**2 / 9)
            lines, f = [(f"initial_formula = {text}", g), (f"initial = zero; source_formula = {text}", g),
                        (f"initial_width = 9; damping_formula = {text}", np.exp(-k**2 / 81 - g))][turn % 3]
            lines += f"; grid = radial; points = {rng.randint(60, 200)}; k_min = 0.1; k_max = 100; end_time = 1"
            table = self.table_of(STILL + "rtol = 1e-7; " + lines)
            action, energy, second = (f * volume @ k**power for power in (0, 1.5, 3))
            for name, exact in [("action", action), ("energy", energy), ("mean frequency", second / energy)]:
                estimates += self.covers(table[name], exact, lines)
        self.assertGreater(estimates, turns)

    def test_edges_along_any_axis_of_any_grid(self):
        gauss = np.sqrt(np.pi) / 2
        logs = "; k_min = 1e-3; k_max = 5; points = 40"
        for lines, action in [
            ("radius = 5; points = 32; initial_formula = exp(-k^2)*(1 + (abs(ky) < 0.4)/9)",
             np.pi * (1 + math.erf(0.4) / 9)),
            ("grid = polar; angles = 24; initial_formula = exp(-k^2)*(1 + (0 < ky < kx/2)/9)" + logs,
             np.pi + np.arctan(0.5) / 18),
            ("grid = axisymmetric; initial_formula = exp(-kh^2 - kz^2)*(1 + (kz > 0.7)/9)" + logs,
             2 * np.pi * (gauss * (1 + math.erfc(0.7) / 9) - 1e-3)),
        ]:
            self.assertTrue(self.covers(self.table_of(STILL + "end_time = 1e-9; " + lines)["action"], action, lines))
            self.assertIn("the initial f has edges", self.log)

    def test_a_band_between_all_nodes_gets_no_estimate(self):
        table = self.table_of(STILL + "grid = radial; points = 32; end_time = 1; initial_formula = 2 < k < 2.0001")
        self.assertEqual(table["energy"][3:], "0 does not converge: no estimate".split())

    @unittest.skipIf(SANITIZED, "takes a minute under the sanitizers")
    def test_a_kernel_with_a_cut(self):
        lines = ("grid = radial; alpha = 1.5; equation = three_wave; k_min = 0.05; k_max = 8; end_time = 0.02; "
                 "snapshots = 1; integrator = rkc; kernel_formula = min(k2, k3) > 0.41; points = ")
        fine = self.result(lines.replace("; ", "\n") + "500")["diagnostics/action"][-1]
        for points in (57, 127):
            self.assertTrue(self.covers(self.table_of(lines + str(points))["action"], fine, points))

    @unittest.skipIf(SANITIZED, "is slow under the sanitizers")
    def test_a_steep_step_that_the_formula_does_not_show(self):
        lines = ("grid = radial; order = 6; alpha = 2; k_min = 0.02; k_max = 20; end_time = 0.3; snapshots = 1; "
                 "initial_formula = k^2*exp(-k^2); kernel_formula = k1*k2*k3*(1 - tanh((k1 - 2)/0.01))/2; points = ")
        fine = self.result(lines.replace("; ", "\n") + "200")["diagnostics/action"][-1]
        self.assertTrue(self.covers(self.table_of(lines + "64")["action"], fine, lines))


@unittest.skipIf(SANITIZED, "takes minutes under the sanitizers")
class SmoothData(Study):
    def test_estimates_cover_the_exact_values_and_are_not_idle(self):
        for case, name, exact in [("capillary", "constant", 6.96822), ("cascade-radial", "mean frequency", 5.706)]:
            for points in (256, 512):
                table = self.table(CASES / f"{case}.case", "--set", f"points={points}", "--set", "order=2")
                finest, order, limit, _, estimate = table[name][3:]
                self.assertTrue(1 <= float(estimate) / abs(float(finest) - exact) <= 10, table[name])
                self.assertAlmostEqual(float(order), 2, delta=0.15)
                self.assertAlmostEqual(float(limit), exact, delta=1e-3)
                if "slope" in table:
                    self.assertTrue(1 <= float(table["slope"][-1]) / abs(float(table["slope"][3]) + 4.25) <= 10)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_sixth_order_whose_error_changes_sign(self):
        for points in (64, 96, 128):
            table = self.table(CASES / "capillary.case", "--set", f"points={points}", "--set", "order=6")
            self.assertTrue(self.covers(table["constant"], 6.96822, points))
            self.assertTrue(self.covers(table["slope"], -4.25, points))
        self.assertLess(float(table["constant"][-1]), 1e-3)

    def test_sixth_order_that_an_end_of_the_grid_lowers(self):
        table = self.table(CASES / "cascade-radial.case", "--set", "points=128", "--set", "order=6")
        self.assertTrue(self.covers(table["mean frequency"], 5.706, "cascade"))
        self.assertLess(float(table["mean frequency"][4]), 3)

    def test_what_does_not_converge_gets_no_estimate(self):
        table = self.table(CASES / "internal-waves.case", "--set", "points=48")
        for name in ("energy", "action", "mean frequency"):
            self.assertEqual(" ".join(table[name][4:]), "does not converge: no estimate")
        self.assertIn("12 nodes", self.call([RUN, CASES / "rossby.case", "--converge", "--set", "points=8"], 2))
