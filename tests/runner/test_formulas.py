"""Formulas in case files: their values, their media, their mistakes and their limits."""

import os
import random
import re
import subprocess

import h5py
import numpy as np

from runner.base import SANITIZED, RunnerTest

BRIEF = "end_time = 1e-30\nsnapshots = 1\n"
PLAIN = BRIEF + "points = 8\ndim = 3\nradius = 2\nalpha = 1.5\nstrength = 0\n"
FUNCTIONS = {"min": np.minimum, "max": np.maximum, "pow": np.power, "ln": np.log,
             **{"a" + name: getattr(np, "arc" + name) for name in ("sin", "cos", "tan", "tan2")},
             **{name: getattr(np, name) for name in "abs sign floor ceil sqrt cbrt hypot exp expm1 log log1p log2 "
                                                    "log10 sin cos tan sinh cosh tanh".split()}}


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


class RandomFormula:
    """Text with few brackets, and its twin in Python, whose own grammar then gives the precedence and the chains."""

    def __init__(self, rng, variables):
        self.rng, self.variables = rng, variables

    def series(self, part, depth, operators, counts):
        text, twin = part(depth)
        for _ in range(self.rng.choice(counts)):
            operator, blank, (more, more_twin) = self.rng.choice(operators), self.rng.choice(["", " "]), part(depth)
            text += blank + operator + blank + more
            twin += " " + {"^": "**", "&&": "and", "||": "or"}.get(operator, operator) + " " + more_twin
        return text, twin

    def atom(self, depth):
        number, name = self.rng.randint(0, 30), self.rng.choice([*self.variables, "pi"])
        if depth == 0 or self.rng.random() < 0.6:
            return self.rng.choice([(name, name), (name.upper(), name), ("2", "real(2)"), ("0.5", "real(0.5)"),
                                    (f"{number}d-1", f"real({number}e-1)"), (f".{number}", f"real(.{number})")])
        name = self.rng.choice([*FUNCTIONS, *[""] * len(FUNCTIONS)])
        texts, twins = zip(*(self.whole(depth - 1) for _ in range(FUNCTIONS[name].nin if name else 1)))
        return name + self.rng.choice(["", " ", "\t "]) + f"({', '.join(texts)})", f"{name}({', '.join(twins)})"

    def signed(self, depth):
        signs = self.rng.choice(["", "", "", "", "-", "-", "+", "--", "- +"])
        return tuple(signs + text for text in self.atom(depth))

    def arithmetic(self, depth):
        return self.series(self.signed, depth, ["+", "-", "*", "/", "^", "**"], [0, 1, 2, 3])

    def chain(self, depth):
        return self.series(self.arithmetic, depth, ["<", "<=", ">", ">=", "<", ">", "==", "!="], [0, 0, 0, 0, 1, 2, 3])

    def whole(self, depth):
        text, twin = self.series(self.chain, depth, ["&&", "||"], [0, 0, 0, 0, 0, 1, 2])
        twin = f"real(bool({twin}))" if re.search(" (and|or) ", outside_brackets(twin)) else f"real({twin})"
        if self.rng.random() < 0.8:
            return text, twin
        (yes, yes_twin), (no, no_twin) = self.whole(0), self.whole(0)
        return f"{text} ? {yes} : {no}", f"({yes_twin} if {twin} else {no_twin})"

    def with_values(self):
        """One that is finite, and that differs from node to node."""
        nodes = [dict(zip(self.variables, node)) for node in zip(*self.variables.values())]
        while True:
            text, twin = self.whole(2)
            code = compile(twin, "twin", "eval")
            with np.errstate(all="ignore"):
                values = np.array([eval(code, {**FUNCTIONS, "real": np.float64, "pi": np.float64(np.pi)}, node)
                                   for node in nodes])
            if len(text) < 2000 and abs(values).max() < 1e6 and np.ptp(values) > 0:
                return text, values


def outside_brackets(text):
    return "".join(c for c, depth in zip(text, np.cumsum([(c == "(") - (c == ")") for c in text])) if depth == 0)


class Formulas(RunnerTest):
    def test_random_formulas_match_numpy(self):
        kz, ky, kx = (axis.ravel() for axis in np.meshgrid(*[np.arange(-2, 2) * 0.75] * 3, indexing="ij"))
        k = np.sqrt(kx**2 + ky**2 + kz**2)
        maker = RandomFormula(random.Random(5), {"kx": kx, "ky": ky, "kz": kz, "k": k, "kh": np.sqrt(kx**2 + ky**2),
                                                 "omega": 2 * k})
        for _ in range(int(os.environ.get("WAVEKIN_FUZZ_TURNS", 25))):
            made = {name: maker.with_values() for name in ("initial", "source", "damping")}
            data = self.result(BRIEF + "points = 4\ndim = 3\nradius = 1.5\nc1 = 2\nstrength = 0\n"
                               + "".join(f"{name}_formula = {text}\n" for name, (text, _) in made.items()))
            for name, (text, values) in made.items():
                got = data["f"][0] if name == "initial" else data[name]
                np.testing.assert_allclose(got.ravel(), values, rtol=1e-9, atol=1e-9, err_msg=text)

    def test_a_formula_means_what_it_means_on_paper(self):
        k = self.result(PLAIN + "source_formula = k")["source"]
        for text, values in {
            "1 < k <= 2": (1 < k) & (k <= 2),
            "3 > k > 1 + 1 > k/2 ? k : -1": np.where((k > 2) & (k < 3), k, -1),
            "(1 < k) < 2": 1,
            "(0.5 && 1) + (0.25 || 0)": 2,
            "(k + 1e16) - 1e16": (k + 1e16) - 1e16,
            "1e9*(k - 1.5)/3": 1e9 * (k - 1.5) / 3,
            "-k^2 + 2^3^2 - 2^-1*4": -k**2 + 512 - 2,
            "sqrt (k) - -1": np.sqrt(k) + 1,
        }.items():
            np.testing.assert_array_equal(self.result(PLAIN + "source_formula = " + text)["source"], values, text)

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
            ("initial_formula = 2(k + 1)", "position 2"),
            ("initial_formula = (k)(k)", "position 4"),
            ("initial_formula = (1,5)*k", "position"),
            ("initial_formula = 1 < k < ^2", "position", "^"),
            ("initial_formula = (k > 1) & (k < 2)", "position 9", "&&"),
            ("initial_formula = chain(1, 9, 2)", "'chain'"),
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
                            ("1<=" * 666 + "2", 1), ("0?0:" * 499 + "7", 7), ("max(" + "1," * 990 + "3)", 3)]:
            self.assertEqual(self.result(PLAIN + "initial_formula = " + text)["f"][0].max(), value)

    def test_no_text_crashes_or_hangs(self):
        rng = random.Random(6)
        pieces = [*"()+-*/^,?:<>=!&|. ", "**", "&&", "k", "kx", "min(", "exp(", "pow(", "1e999", "0", "2", "1e", "é"]
        for _ in range(int(os.environ.get("WAVEKIN_FUZZ_TURNS", 60))):
            text = RandomFormula(rng, ["k"]).whole(1)[0]
            for _ in range(rng.randint(1, 3)):
                at = rng.randint(0, len(text))
                text = text[:at] + rng.choice(pieces) * rng.choice([1, 1, 1, 600]) + text[at + rng.randint(0, 2):]
            line = rng.choice([f"initial_formula = {text}", f"dispersion_formula = {text}"])
            run = subprocess.run(self.command(f"{BRIEF}points = 4\nstrength = 0\n{line}", "--overwrite"), timeout=60,
                                 cwd=self.folder, capture_output=True, errors="replace")
            self.assertIn(run.returncode, (0, 2), line + run.stderr)
