"""Formulas in case files: their values, their media, their mistakes and their limits."""

import os
import random
import subprocess

import h5py
import numpy as np

from runner.base import SANITIZED, RunnerTest

BRIEF = "end_time = 1e-30\nsnapshots = 1\n"
PLAIN = BRIEF + "points = 8\ndim = 3\nradius = 2\nalpha = 1.5\nstrength = 0\n"
UNARY = {"abs": np.abs, "sin": np.sin, "cos": np.cos, "tanh": np.tanh, "atan": np.arctan, "cbrt": np.cbrt}
BINARY = {"min": np.minimum, "max": np.maximum, "hypot": np.hypot}


def capillary_term(p, q, r):
    return f"({p}^2 - ({q} - {r})^2)*sqrt({p}/({q}*{r}))/(2*omega{p[-1]})"


def cosine(i, j):
    return f"(kx{i}*kx{j} + ky{i}*ky{j})/(kh{i}*kh{j})"


SURFACE = (f"omega1*omega2*omega3*({capillary_term('k1', 'k2', 'k3')} - {capillary_term('k3', 'k1', 'k2')} - "
           f"{capillary_term('k2', 'k1', 'k3')})^2/(32*pi)")
S1, S2, S3 = (f"(k{leg}^2/omega{leg})" for leg in "123")
CONDENSATE = f"(3*{S1}*{S2}*{S3} + {S2} + {S3} - {S1})^2/(128*pi^2*{S1}*{S2}*{S3})"
ZONAL = "(kx2*kx3 > 0)*pi*abs(kx1*kx2*kx3)"
# Each medium's grid, dispersion and kernel.
MEDIA = {
    "capillary": ("grid = polar; angles = 8", "k^1.5", SURFACE),
    "gravity_capillary": ("grid = radial", "sqrt(k + k^3)", SURFACE),
    "bogoliubov": ("grid = radial; dim = 3; equation = quantum_boltzmann", "k*sqrt(1 + k^2)", CONDENSATE),
    "petviashvili": ("grid = quadrant", "abs(kx)*ky^2", ZONAL),
    "rossby": ("grid = quadrant", "abs(kx)/(k^2 + 1)", ZONAL + "*(ky2/(k2^2 + 1) + ky3/(k3^2 + 1) - ky1/(k1^2 + 1))^2"),
    "internal_waves": ("grid = axisymmetric", "kh/abs(kz)",
                       f"pi/8*kh1*kh2*kh3*({cosine(1, 2)}*sqrt(abs(kz3/(kz1*kz2))) + "
                       f"{cosine(1, 3)}*sqrt(abs(kz2/(kz1*kz3))) + {cosine(2, 3)}*sqrt(abs(kz1/(kz2*kz3))))^2"),
}


def random_formula(rng, variables, depth):
    """Its text, and its value by NumPy."""
    if depth == 0:
        number = rng.randint(1, 99)
        return rng.choice([*variables.items(), ("pi", np.pi),
                           (f"{number}d-1", number / 10), (f".{number:02}", number / 100)])
    (a, x), (b, y), (c, z) = (random_formula(rng, variables, rng.randrange(depth)) for _ in range(3))
    one, two = rng.choice(list(UNARY)), rng.choice(list(BINARY))
    return rng.choice([
        (f"({a} + {b}*{c})", x + y * z), (f"({a}-{b} - {c})", x - y - z), (f"({a}/(1 + {b}**2)/2)", x / (1 + y**2) / 2),
        (f"(-{a}^2)", -x**2), (f"(2^-abs({a}))", 2.0**-abs(x)), (f"{one.upper()}({a})", UNARY[one](x)),
        (f"{two}({a}, {b})", BINARY[two](x, y)), (f"log(2 + sin({a}))", np.log(2 + np.sin(x))),
        (f"({a} < 0.1234 || {b} >= 1.2345 ? {b} : {c})", np.where((x < 0.1234) | (y >= 1.2345), y, z)),
        (f"(({a} != 77 && {b} > 0.4321)*{c})", ((x != 77) & (y > 0.4321)) * z)])


class Formulas(RunnerTest):
    def test_random_formulas_match_numpy(self):
        rng = random.Random(5)
        kz, ky, kx = np.meshgrid(*[np.arange(-4, 4) / 2] * 3, indexing="ij")
        k = np.sqrt(kx**2 + ky**2 + kz**2)
        variables = {"kx": kx, "ky": ky, "kz": kz, "k": k, "kh": np.hypot(kx, ky), "omega": k**1.5}
        for _ in range(12):
            made = {name: random_formula(rng, variables, 5) for name in ("initial", "source", "damping")}
            data = self.result(PLAIN + "".join(f"{name}_formula = {text}\n" for name, (text, _) in made.items()))
            for name, (text, value) in made.items():
                got = data["f"][0] if name == "initial" else data[name]
                np.testing.assert_allclose(got, value, rtol=1e-9, atol=1e-9, err_msg=text)

    def test_each_medium_as_formulas_is_the_built_in(self):
        for medium, (grid, dispersion, kernel) in MEDIA.items():
            with self.subTest(medium):
                text = (f"{BRIEF}{grid}; points = {8 if SANITIZED else 20}; k_min = 0.2; k_max = 5; initial_formula = "
                        + ("exp(-k)" if "radial" in grid else "exp(-(kx - 1)^2 - k)" if "polar" in grid
                           else "kh*exp(-k)")).replace("; ", "\n") + "\n"
                built_in = self.result(text + f"medium = {medium}")["collision"][0]
                text += "" if "equation" in grid else "equation = three_wave\n"
                typed = self.result(text + f"dispersion_formula = {dispersion}\nkernel_formula = {kernel}")
                self.assertLess(abs(typed["collision"][0] - built_in).max(), 1e-5 * abs(built_in).max())
                with h5py.File(self.folder / "result.h5") as file:
                    self.assertMentions(file.attrs["case"], dispersion, kernel)

    def test_formulas_in_moduli_serve_the_uniform_grid(self):
        for scheme in ("spectral", "conservative"):
            text = f"scheme = {scheme}\npoints = 16\nradius = 4\ninitial = bump\nend_time = 0.001\nsnapshots = 1\n"
            expected = self.result(text + "alpha = 1.5\nrho = 0.5")["f"]
            for typed in ("dispersion_formula = k^1.5\nrho = 0.5",
                          "alpha = 1.5\nkernel_formula = sqrt(omega1*omega2*omega3)"):
                np.testing.assert_allclose(self.result(text + typed)["f"], expected, atol=1e-9)

    def test_a_source_is_scaled_to_its_power_and_a_changed_formula_does_not_resume(self):
        text = PLAIN + "source_formula = 'exp(-k) ' # a comment\nsource_power = 3\n"
        self.run_case(text)
        self.assertAlmostEqual((self.read()["source"] * self.read()["omega"]).sum() / 8, 3)
        self.run_case(text, "--resume", "--set", "end_time=1")
        self.assertIn("source_formula was", self.run_case(text, "--resume", "--set", "source_formula=k", status=2))

    def test_a_mistake_is_placed_and_explained(self):
        for line, *phrases in [
            ("initial_formula = exp(-q)", "position 6", "'q'", "kx, ky, kz, kh, omega", "sqrt"),
            ("source_formula = exp(-k", "position 4", "never closed"),
            ("damping_formula = 1,5*k", "position 2", "decimal point"),
            ("initial_formula = k = 1", "position 3", "=="),
            ("initial_formula = 2 k", "position 3"),
            ("initial_formula = k +", "its end"),
            ("initial_formula = k²", "position 2"),
            ("dispersion_formula = omega", "'omega'", "k, kx"),
            ("kernel_formula = k", "k1, kx1", "omega3"),
            ("initial_formula = 1/abs(kx - 1.5)", "inf", "(1.5, -2, -2)"),
            ("damping_formula = max(0, sqrt(kz))", "nan", "(-2, -2, -2)"),
            ("kernel_formula = log(k1 - 1)", "kernel_formula", "finite"),
            ("initial_formula = " + "k+" * 1000 + "k", "2000 characters"),
            ("initial_formula = " + "(" * 33 + "k" + ")" * 33, "32 deep"),
        ]:
            with self.subTest(line[:50]):
                self.assertMentions(self.run_case(PLAIN + line, status=2), "a.case:8", *phrases)
        for lines, *phrases in [
            ("grid = radial; alpha = 2; initial_formula = kx", "'kx'", "k, kh, omega"),
            ("medium = capillary; dispersion_formula = k", "leave one out"),
            ("dispersion_formula = abs(kx)*ky^2", "direction", "quadrant"),
            ("grid = quadrant; dispersion_formula = exp(kx)*ky^2", "dispersion_formula", "(-"),
            ("grid = quadrant; dispersion_formula = sqrt(kx^2 - 1)", "dispersion_formula", "nan", "("),
        ]:
            with self.subTest(lines):
                self.assertMentions(self.run_case(BRIEF + lines.replace("; ", "\n"), status=2), *phrases)

    def test_the_limits_themselves_serve(self):
        for text, value in [("1+" * 999 + "11", 1010), ("(" * 32 + "2" + ")" * 32, 2), ("1^" * 999 + "2", 1),
                            ("0?0:" * 499 + "7", 7), ("max(" + "1," * 990 + "3)", 3)]:
            self.assertEqual(self.result(PLAIN + "initial_formula = " + text)["f"][0].max(), value)

    def test_no_text_crashes_or_hangs(self):
        rng = random.Random(6)
        pieces = [*"()+-*/^,?:<>=!&|. ", "**", "&&", "k", "kx", "min(", "exp(", "pow(", "1e999", "0", "2", "1e", "é"]
        for _ in range(int(os.environ.get("WAVEKIN_FUZZ_TURNS", 60))):
            text = random_formula(rng, {"k": 1.0}, 3)[0]
            for _ in range(rng.randint(1, 3)):
                at = rng.randint(0, len(text))
                text = text[:at] + rng.choice(pieces) * rng.choice([1, 1, 1, 600]) + text[at + rng.randint(0, 2):]
            line = rng.choice([f"initial_formula = {text}", f"dispersion_formula = {text}"])
            run = subprocess.run(self.command(f"{BRIEF}points = 4\nstrength = 0\n{line}", "--overwrite"), timeout=60,
                                 cwd=self.folder, capture_output=True, errors="replace")
            self.assertIn(run.returncode, (0, 2), line + run.stderr)
