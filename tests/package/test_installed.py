"""Hosts outside the checkout, built against each way of shipping the library."""

import re
import shutil
import sys

from common.harness import BUILD, ROOT, Scratch

MAXIMUM = "max f = 1.370"


class Installed(Scratch):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "examples", self.folder / "examples")

    def install_and_move(self):
        self.call(f"cmake --install {BUILD} --prefix $PWD/first && mv first moved")
        return self.environment(self.folder / "moved")

    def environment(self, prefix):
        libraries = next(prefix.glob("**/libwavekin.so.1")).parent
        for path in [*libraries.glob("pkgconfig/*"), *libraries.glob("cmake/wavekin/*")]:
            self.assertNotIn(str(ROOT), path.read_text())
        return {"PKG_CONFIG_PATH": f"{libraries}/pkgconfig", "CMAKE_PREFIX_PATH": str(prefix),
                "PREFIX": str(prefix), "LIBRARIES": str(libraries)}

    def run_page(self, page, with_loader_path=True):
        """Runs each shell block that the page marks as tested, and checks the output it promises."""
        environment = self.install_and_move()
        blocks = re.findall(r"<!-- prints: (.*?) -->\n```sh\n(.*?)```", (ROOT / page).read_text(), re.S)
        self.assertTrue(blocks)
        prelude = 'export PATH="$PREFIX/bin:$PATH"\n'
        if with_loader_path:
            prelude += 'export LD_LIBRARY_PATH="$LIBRARIES${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"\n'
        for expected, commands in blocks:
            with self.subTest(commands):
                self.assertIn(expected, self.call(prelude + commands, env=environment))

    def test_the_c_page(self):
        self.run_page("docs/c.md")

    def test_the_fortran_page(self):
        self.run_page("docs/fortran.md")

    def test_the_julia_page_finds_the_library_both_ways(self):
        if not shutil.which("julia"):
            self.skipTest("there is no julia on the PATH")
        self.run_page("docs/julia.md", with_loader_path=False)
        self.call('LD_LIBRARY_PATH="$LIBRARIES" PKG_CONFIG_PATH= julia '
                  "--project=moved/share/wavekin/WaveKin -e 'using WaveKin; Solver()'",
                  env=self.environment(self.folder / "moved"))

    def test_the_python_page(self):
        self.run_page("docs/python.md", with_loader_path=False)

    def test_pip_installs_from_git_into_a_fresh_environment(self):
        self.commit_a_copy()
        self.call(f"{sys.executable} -m venv --system-site-packages --without-pip fresh\n"
                  "fresh/bin/python -m pip install --no-index --no-build-isolation "
                  "git+file://$PWD/origin#subdirectory=bindings/python")
        self.assertTrue(list(self.folder.glob("fresh/lib/*/site-packages/wavekin/py.typed")))
        self.assertIn("WAVEKIN_LIBRARY", self.call("PATH= fresh/bin/python examples/python/first.py", 1))
        self.assertIn(MAXIMUM, self.call("fresh/bin/python examples/python/first.py", env=self.install_and_move()))

    def test_the_cells_page(self):
        self.run_page("docs/cells.md")

    def test_the_mpi_page(self):
        self.run_page("docs/mpi.md")

    def test_the_runner_page(self):
        self.run_page("docs/runner.md", with_loader_path=False)

    def test_every_cmake_component(self):
        (self.folder / "CMakeLists.txt").write_text("""
            cmake_minimum_required(VERSION 3.18)
            project(host C Fortran)
            find_package(wavekin 1 REQUIRED COMPONENTS static fortran mpi)
            add_executable(first examples/c/first.c)
            target_link_libraries(first wavekin::static)
            add_executable(modern examples/fortran/modern.f90)
            target_link_libraries(modern wavekin::fortran)
            add_executable(ranks examples/c/mpi.c)
            target_link_libraries(ranks wavekin::mpi m)""")
        output = self.call("cmake -B b; cmake --build b; b/first; b/modern; mpirun -n 1 b/ranks",
                           env=self.install_and_move())
        self.assertEqual(output.count(MAXIMUM), 3)

    def test_the_debian_package(self):
        self.call(f"cpack --config {BUILD}/CPackConfig.cmake -B deb; dpkg-deb -x deb/*.deb root")
        self.assertMentions(self.call("dpkg-deb -f deb/*.deb Depends"), "libfftw3-double3", "libgomp1")
        self.assertIn(MAXIMUM, self.call(
            "cc examples/c/first.c $(pkg-config --cflags --libs wavekin) -lm\n"
            'LD_LIBRARY_PATH="$LIBRARIES" ./a.out; root/usr/bin/wavekin-run --version',
            env=self.environment(self.folder / "root/usr")))
        self.assertIn(MAXIMUM, self.call(
            f'LD_LIBRARY_PATH="$LIBRARIES" PYTHONPATH=root/usr/lib/python3/dist-packages {sys.executable} '
            "examples/python/first.py", env={**self.environment(self.folder / "root/usr"), "PKG_CONFIG_PATH": ""}))
