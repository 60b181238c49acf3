"""Case files as people save them."""

import random

from runner.base import RUN, SMALL, RunnerTest

ENTRIES = [
    ("points", ["8", "+8", "8.0"]),
    ("dt", ["0.0005", "5.0d-4", "5E-04", ".0005"]),
    ("equation", ["three_wave"]),
    ("initial", ["bump"]),
    ("initial_center", ["1.5 -2", "1.5, -2", "[1.5,-2.0]", "+15d-1\t-2."]),
    ("end_time", ["0.002", "2.0d-3"]),
    ("snapshots", ["2", "0.001 0.002", "[1e-3]", "0, 0.001", "0.001,0.002,5"]),
]


class CaseText(RunnerTest):
    def test_any_spelling_gives_the_same_run(self):
        clean = self.result("".join(f"{name} = {values[0]}\n" for name, values in ENTRIES))
        rng = random.Random(5)
        for _ in range(60):
            encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "shift_jis"])
            comments = ["", "", " # dt = 1", "! it's \"r\u00e9gl\u00e9", "\t#\u8868\u793a \U0001f30a"]
            lines = [rng.choice(comments) for _ in range(3)]
            for name, values in ENTRIES:
                quote = rng.choice(["", "'", '"'])
                line = name + rng.choice(["=", " = ", "\t=\t"]) + quote + rng.choice(values) + quote
                lines.append(rng.choice(["", " ", "\t"]) + "".join(rng.choice([c, c.upper()]) for c in line)
                             + rng.choice(comments))
            rng.shuffle(lines)
            text = rng.choice(["\n", "\r\n", "\r"]).join(lines)
            with self.subTest(text=text, encoding=encoding):
                self.assertSame(self.result(text.encode(encoding, "replace")), clean)

    def test_damaged_bytes_run_or_are_refused(self):
        rng = random.Random(6)
        for _ in range(100):
            text = bytearray(b"dt = '5.0d-4' # c\ninitial = ring\nsnapshots = [0.001, 0.002]\n")
            for _ in range(2):
                text[rng.randrange(len(text))] = rng.randrange(256)
            self.command(bytes(text))
            self.call(f"{RUN} a.case -o out.h5 --overwrite --set points=4 --set end_time=1e-9 2>log"
                      " || { [ $? = 2 ] && grep -q '^wavekin-run: a.case' log; }")

    def test_an_ambiguous_line_is_refused_with_its_place_and_cause(self):
        for line, cause in {
            "dt = 0,5": "comma", "END_TIME = 2": "line 1", "dt = 0.5 s": "after the number",
            "dt = '1' x": "closing quote", "dt = 1;": "after the number", "dt 1": "name = value",
            "dt =": "no value", "snapshots = 0,5": "one number or two", "snapshots = 0,25 0,5": "decimal",
            "snapshots = 4.0": "count or a time", "snapshots = 0.5 0.2": "rise", "snapshots = 0": "count",
            "snapshots = 0.1,,0.2": "not a finite", "initial_amplitude = 1 2": "one number",
            "initial_amplitude = nan": "not a finite", "initial_amplitude = 1.5,": "not a finite",
            "snapshot = 2": "'snapshots'", "ponts = 8": "'points'", "initial = rings": "choices",
            "initial_radius = 2": "initial = ring", "source_width = 1": "source_power",
            "damping_low_rate = 1": "damping_low_radius", "initial = file": "initial_file",
            "initial_width = 1 2 3": "each axis", "dt = \u22121": "not a number",
        }.items():
            with self.subTest(line):
                self.assertMentions(self.run_case(f"end_time = 1\r\n\r\n{line}\r\n", status=2), "a.case:3:", cause)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["a.case"])

    def test_whole_files_that_are_refused(self):
        self.assertIn("end_time", self.run_case("", status=2))
        self.assertMentions(self.run_case(SMALL + "rtol = 0.01", status=2), "a.case", "rtol", "euler")
        self.assertIn("1 MB", self.run_case(SMALL + "#" * 1_000_000, status=2))
        self.assertIn("1 MB", self.call([RUN, "/dev/zero", "-o", "x"], 2))
        self.assertIn("UTF-8", self.run_case(SMALL.encode("utf-32"), status=2))
        self.assertIn("directory", self.call([RUN, ".", "-o", "x"], 2))

    def test_set_replaces_a_line(self):
        self.assertSame(self.result(SMALL, "--set", "POINTS=8"), self.result(SMALL.replace("16", "8")))
        self.assertIn("twice", self.run_case(SMALL, "--set", "dt=1", "--set", "dt=2", status=2))
