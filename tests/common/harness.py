"""What the Python suites share. CTest sets WAVEKIN_BUILD to the build folder."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["WAVEKIN_BUILD"])


class Scratch(unittest.TestCase):
    """A test with an empty folder, in which it runs commands."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def call(self, command, status=0, env=None, **options):
        """Runs a list, or a string in the shell, and returns all that it prints."""
        if isinstance(command, str):
            command = ["bash", "-euo", "pipefail", "-c", command]
        result = subprocess.run(
            command, cwd=self.folder, env={**os.environ, **(env or {})}, timeout=900,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace", **options)
        self.assertEqual(result.returncode, status, f"{command}\n{result.stdout}")
        return result.stdout

    def commit_a_copy(self):
        shutil.copytree(ROOT, self.folder / "origin", ignore=shutil.ignore_patterns("build*", ".git"))
        self.call("cd origin; git init -q; git add .; "
                  "git -c user.name=test -c user.email=test@localhost commit -qm test; git tag tested")

    def assertMentions(self, text, *phrases):
        for phrase in phrases:
            self.assertIn(phrase, text)
