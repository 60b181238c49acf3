"""The runner with quartets: formulas, the flux of action, convergence, resuming and condensation."""

import re

import numpy as np

from common.harness import ROOT
from runner.base import PLOT, RUN, SANITIZED, RunnerTest

CASES = ROOT / "examples/cases"
GAS = "grid = radial; dim = 3; points = 24; k_min = 0.1; k_max = 5; end_time = 1e-3; snapshots = 1; "
WAVES = GAS + "collisions = quartets; equation = classical; "


def case(lines):
    return lines.replace("; ", "\n")


class Quartets(RunnerTest):
    def test_a_kernel_as_a_formula(self):
        def rate(lines):
            return self.result(case(lines))["collision"][0]

        for one, other in [
            (GAS + "medium = gross_pitaevskii", WAVES + "dispersion_formula = k^2; quartet_kernel_formula = 4*pi"),
            (WAVES + "alpha = 2; c1 = 3; quartet_kernel_formula = 3*(k1^2 + k2^2) + 81*(k1*k2*k3*k4)^2",
             WAVES + "alpha = 2; c1 = 3; quartet_kernel_formula = omega3 + omega4 + omega1*omega2*omega3*omega4"),
        ]:
            expected = rate(one)
            self.assertLess(abs(rate(other) - expected).max(), 1e-6 * abs(expected).max())

    def test_a_bad_kernel_is_refused_with_its_line(self):
        for lines, phrase in [(WAVES + "alpha = 2; quartet_kernel_formula = k1", "swap"),
                              (WAVES + "alpha = 2; quartet_kernel_formula = -1", "negative"),
                              (WAVES + "alpha = 2; quartet_kernel_formula = kx1", "k4, omega1"),
                              (GAS + "alpha = 2; quartet_kernel_formula = 1", "collisions"),
                              (GAS + "medium = gross_pitaevskii; quartet_kernel_formula = 1", "leave one out")]:
            self.assertMentions(self.run_case(case(lines), status=2), f"a.case:{lines.count(';') + 1}",
                                "quartet_kernel_formula", phrase)

    def test_the_flux_of_action_is_stored_and_a_run_resumes_bit_for_bit(self):
        for lines in ("medium = gross_pitaevskii", "medium = bogoliubov; collisions = both"):
            text = case(GAS.replace("snapshots = 1", "snapshots = 1e-3 2e-3") + lines)
            log = self.run_case(text, "--overwrite")
            self.assertEqual(("action drift" in log, "action flux" in log), ("both" not in lines, True))
            self.run_case(text, "--resume", "--set", "end_time=3e-3")
            data, unbroken = self.read(), self.result(text, "--set", "end_time=3e-3")
            for name in ("f", "spectra/action_flux", "diagnostics/steps"):
                np.testing.assert_array_equal(data[name], unbroken[name])
            flux = -np.cumsum(data["collision"] * data["volume"], axis=1)
            np.testing.assert_allclose(data["spectra/action_flux"], flux, atol=1e-12 * abs(flux).max())
        self.assertIn("`action_flux`", (ROOT / "docs/files.md").read_text())

    def test_the_inverse_cascade_has_its_constant_within_the_error(self):
        log = self.call([RUN, CASES / "inverse-cascade.case", "--converge", "-o", "out.h5"])
        self.assertMentions(log, "cbrt(action flux) * k^-2.3333", "0.8198 to smaller k")
        row = re.findall(r"^constant .*", log, re.M)[-1].split()
        self.assertLess(abs(float(row[4]) - 0.07577405), float(row[-1]))
        self.assertLess(float(row[-1]), 1e-3)
        if not SANITIZED:
            self.call([PLOT, "out.h5", "-o", "p.svg", "--fit", "0.1", "1"])
            self.assertMentions((self.folder / "p.svg").read_text(), "action flux along", "fit: 0.075", "{1/3}")

    def test_a_gas_that_condenses_ends_with_its_last_good_state(self):
        self.call([RUN, CASES / "condensation.case", "-o", "out.h5", "--set", "points=64", "--set", "end_time=0.1"])
        log = self.call([RUN, CASES / "condensation.case", "-o", "out.h5", "--set", "points=64", "--set", "end_time=1",
                         "--resume"], 1)
        self.assertMentions(log, "warning: action piles up at k_min", "its last good state")
        data = self.read()
        self.assertTrue(0.1726 < data["time"][-1] < 0.2)
        for name in ("action", "energy"):
            np.testing.assert_allclose(data["diagnostics/" + name], data["diagnostics/" + name][0], rtol=1e-9)
