"""The header against the exports, the bindings, the committed ABI and the docs."""

import gzip
import platform
import re
import unittest

from common.harness import BUILD, ROOT, Scratch

HEADER = (ROOT / "include/wavekin.h").read_text()
FUNCTIONS = set(re.findall(r"^WK_API [^(]*\b(wk_\w+)\(", HEADER, re.M))
CONSTANTS = dict(re.findall(r"^#define (WK_\w+) +(\d+)", HEADER, re.M))
SHORT_TWINS = {"wk_options_set_vector_dispersion": "wk_options_set_vector_omega"}
FORTRAN_ONLY = {"wk_fortran_refuse", "wk_remove_forcing_", "wk_cells_rate_",
                *(twin + "_" for twin in SHORT_TWINS.values())}
# How the names start that each release added.
LATER = {"1.2": ("wk_cells_", "wk_set_forcing", "wk_options_set_quartet_kernel", *FORTRAN_ONLY),
         "1.1": ("wk_settle", "wk_jacobian", "wk_options_get_int", "wk_options_set_vector_")}


def text_of(folder, pattern):
    return "".join(path.read_text() for path in sorted(folder.glob(pattern)))


class Interface(Scratch):
    def exports(self, library):
        listing = self.call(["nm", "-D", "--defined-only", BUILD / "lib" / library])
        return {line.split()[-1] for line in listing.splitlines()} - {"WAVEKIN_1", "WAVEKIN_1.1", "WAVEKIN_1.2"}

    def test_the_patterns_see_the_whole_header(self):
        self.assertEqual(len(FUNCTIONS), len(re.findall(r"^WK_API", HEADER, re.M)))
        self.assertEqual(len(CONSTANTS), len(re.findall(r"^#define WK_(?!API)", HEADER, re.M)))

    def test_exports_are_the_header_and_its_fortran_77_twins(self):
        def node(name):
            return next((node for node, starts in LATER.items() if name.startswith(starts)), "1")

        names = {name + twin for name in FUNCTIONS for twin in ("", "_")} | FORTRAN_ONLY
        self.assertEqual(self.exports("libwavekin.so"), {f"{name}@@WAVEKIN_{node(name)}" for name in names})

    def test_the_core_needs_neither_mpi_nor_hdf5(self):
        dynamic = self.call(["readelf", "-d", BUILD / "lib/libwavekin.so"])
        self.assertMentions(dynamic, "[libwavekin.so.1]", "NODELETE")
        self.assertNotRegex(dynamic, r"NEEDED.*(mpi|hdf5|fftw3_|blas|lapack|muparser)")

    def test_fortran_is_complete(self):
        names = ", &\n".join(sorted({*FUNCTIONS, *CONSTANTS, *SHORT_TWINS.values()}))
        checks = "".join(f"if ({name} /= {value}) stop 1\n" for name, value in CONSTANTS.items())
        (self.folder / "all.f90").write_text(f"use wavekin, only: {names}\n{checks}end\n")
        self.call(f"gfortran -I {BUILD}/include/wavekin all.f90 && ./a.out")

    def test_every_fortran_name_has_a_form_of_31_characters(self):
        sources = text_of(ROOT / "bindings/fortran", "*.f90") + text_of(BUILD / "include/wavekin", "*.inc")
        names = set(re.findall(r"\bwk_\w+", sources.lower()))
        names |= {symbol.split("_@")[0] for symbol in self.exports("libwavekin.so") if "_@" in symbol}
        self.assertLessEqual(FUNCTIONS, names)
        self.assertEqual([name for name in names if len(SHORT_TWINS.get(name, name)) > 31], [])

    def test_the_fortran_module_shows_only_its_own_names(self):
        listing = gzip.decompress((BUILD / "include/wavekin/wavekin.mod").read_bytes()).decode()
        shown = set(re.findall(r"'(\w+)'", listing.rsplit("\n\n", 1)[1]))
        self.assertIn("wk_advance", shown)
        hidden = {"c_" + name[3:] for name in FUNCTIONS}
        self.assertEqual({name for name in shown if name in hidden or not re.match("wk_|c_|__|wavekin", name, re.I)},
                         set())

    def test_julia_is_complete(self):
        source = text_of(ROOT / "bindings/julia/src", "*.jl")
        self.assertEqual(set(re.findall(r":(wk_\w+)", source)), FUNCTIONS)
        self.assertEqual(dict(re.findall(r"^const (WK_\w+) = (\d+)", source, re.M)), CONSTANTS)

    def test_python_is_complete(self):
        package = ROOT / "bindings/python/wavekin"
        table, calls = (package / "_library.py").read_text().split("def _open")
        prototypes = dict(re.findall(r'^    "(wk_\w+)": \((.*?),?\),$', table, re.M))
        scalars = {"void": "None", "wk_status": "c_int32", "int64_t": "c_int64", "double": "c_double"}

        def ctype(declaration):
            pointer = "*" in declaration or "_fn " in declaration
            return "c_char_p" if "char" in declaration else "c_void_p" if pointer else scalars[declaration.split()[0]]

        self.assertEqual(prototypes, {
            name: ", ".join(ctype(part) for part in [result, *arguments.split(",")[arguments == "void":]])
            for result, name, arguments in re.findall(r"^WK_API ([^(]*)\b(wk_\w+)\(([^)]*)\)", HEADER, re.M)})
        self.assertEqual(set(re.findall(r"\bwk_\w+", calls + text_of(package, "_[!l]*.py"))) - {"wk_options"},
                         FUNCTIONS)
        self.assertEqual(dict(re.findall(r"^ *(WK_\w+) = (\d+)", table, re.M)), CONSTANTS)

    def test_the_bindings_carry_the_library_version(self):
        version = self.call([BUILD / "bin/wavekin-run", "--version"]).split()[-1]
        for path in ("julia/Project.toml", "python/pyproject.toml"):
            self.assertIn(f'version = "{version}"', (ROOT / "bindings" / path).read_text())

    def test_the_header_stands_alone(self):
        strict = f"-pedantic-errors -Wall -Wextra -Werror -fsyntax-only {ROOT}/include/wavekin.h"
        self.call(f"cc -std=c99 -Wstrict-prototypes -x c {strict}; c++ -std=c++11 -x c++ {strict}")

    def test_constants_keep_their_numbers(self):
        lines = (ROOT / "tests/abi/constants.txt").read_text().splitlines()
        self.assertLessEqual(dict(line.split() for line in lines).items(), CONSTANTS.items())

    @unittest.skipUnless(platform.machine() == "x86_64", "the baseline is for x86-64")
    def test_the_abi_has_not_broken(self):
        self.call([ROOT / "tests/abi/run", "check", BUILD])

    def test_the_abi_check_sees_a_break(self):
        baseline = (ROOT / "tests/abi/libwavekin.abi").read_text()
        integer = re.search(r"<typedef-decl name='int64_t' .* id='([\w-]+)'", baseline)[1]
        real = re.search(r"<type-decl name='double' .* id='([\w-]+)'", baseline)[1]
        changed = baseline.replace(f"<parameter type-id='{integer}'", f"<parameter type-id='{real}'")
        (self.folder / "libwavekin.abi").write_text(changed)
        self.assertIn("wk_step", self.call([ROOT / "tests/abi/run", "check", BUILD, self.folder], 1))


class Docs(Scratch):
    def test_doxygen_has_no_warnings(self):
        self.assertEqual(self.call(f"cd {ROOT} && (cat docs/Doxyfile; "
                                   f"echo OUTPUT_DIRECTORY={self.folder}) | doxygen -"), "")
        self.assertIn("wk_create_mpi", text_of(self.folder / "reference", "group__host.html"))

    def test_the_options_page_is_the_table(self):
        table = self.call([BUILD / "bin/options_table"])
        self.assertIn(table, (ROOT / "docs/options.md").read_text(), "paste in bin/options_table")

    def test_every_status_and_case_key_is_documented(self):
        errors = (ROOT / "docs/errors.md").read_text()
        for name, value in CONSTANTS.items():
            self.assertTrue("REDUCE" in name or f"| {value} | `{name}` |" in errors, name)
        keys = self.call([BUILD / "bin/wavekin-run", "--list-options"]).split("Options of")[0]
        for key in re.findall(r"^  (\w+)", keys, re.M):
            self.assertIn(f"`{key}`", (ROOT / "docs/runner.md").read_text())

    def test_the_readme_shows_the_first_example(self):
        self.assertIn((ROOT / "examples/c/first.c").read_text(), (ROOT / "README.md").read_text())

    def test_links_lead_somewhere(self):
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
            for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page}: {target}")
