"""Unusual builds: within a host's tree; and with clang, lib64, an FFTW of the user's own and a parallel HDF5."""

from common.harness import BUILD, ROOT, Scratch


class Builds(Scratch):
    def test_an_unusual_build_installs_and_links(self):
        self.call("mkdir -p fftw/lib64 fftw/include; cp /usr/include/fftw3.h fftw/include\n"
                  'cp -d "$(pkg-config --variable=libdir fftw3)"/libfftw3.so* fftw/lib64')
        self.call(f"CC=clang CXX=clang++ cmake -S {ROOT} -B b -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS=-O1 "
                  "-DCMAKE_UNITY_BUILD=ON -DWAVEKIN_WERROR=ON -DWAVEKIN_MPI=OFF -DWAVEKIN_FORTRAN=OFF "
                  "-DHDF5_PREFER_PARALLEL=ON -DFFTW_ROOT=$PWD/fftw -DCMAKE_INSTALL_LIBDIR=lib64 "
                  "-DCMAKE_INSTALL_PREFIX=$PWD/p\n"
                  "cmake --build b -j $(nproc); cmake --install b; rm -r b")
        self.assertMentions(self.call("ldd p/bin/wavekin-run"),
                            "fftw/lib64/libfftw3", "lib64/libwavekin", "hdf5_openmpi")
        self.assertIn("steady", self.call("p/bin/wavekin-run p/share/wavekin/cases/capillary.case -o out.h5\n"
                                          "p/bin/wavekin-plot out.h5 -o p.svg; cat p.svg"))
        environment = {"PKG_CONFIG_PATH": "p/lib64/pkgconfig"}
        for compiler in ("clang", "gcc"):
            self.assertIn("max f = 1.370", self.call(
                f"{compiler} {ROOT}/examples/c/first.c $(pkg-config --cflags --libs --static wavekin | "
                "sed s/-lwavekin/-l:libwavekin.a/) -lm; ./a.out", env=environment))

    def test_fetch_content_in_a_fast_math_host(self):
        self.commit_a_copy()
        (self.folder / "CMakeLists.txt").write_text(f"""
            cmake_minimum_required(VERSION 3.18)
            project(host C)
            include(FetchContent)
            FetchContent_Declare(wavekin GIT_REPOSITORY file://{self.folder}/origin GIT_TAG tested)
            FetchContent_MakeAvailable(wavekin)
            target_compile_options(wavekin_flags INTERFACE -O1)  # builds sooner
            add_executable(first {ROOT}/examples/c/first.c)
            target_link_libraries(first wavekin::wavekin m)""")
        self.call("cmake -B b -DCMAKE_CXX_FLAGS=-ffast-math -DCMAKE_UNITY_BUILD=ON; cmake --build b -j $(nproc)")
        self.assertIn("max f = 1.370", self.call("b/first"))
        self.assertIn("CMAKE_BUILD_TYPE:STRING=\n", (self.folder / "b/CMakeCache.txt").read_text())
        libraries = self.folder / "b/_deps/wavekin-build/lib"
        self.call([BUILD / "bin/plugin_host", libraries / "libwavekin.so"])
        self.call([BUILD / "bin/test_bad_input"], env={"LD_PRELOAD": f"{libraries}/libwavekin.so"})
