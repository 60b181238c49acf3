# Install rules and packages. Every installed path is relative, so the prefix can be moved.
include(CMakePackageConfigHelpers)

set(fortran_dir ${CMAKE_INSTALL_INCLUDEDIR}/wavekin)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/wavekin)

function(install_pkg_config pc_name pc_description)
  set(here ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
  file(RELATIVE_PATH pc_prefix ${here} ${CMAKE_INSTALL_PREFIX})
  file(RELATIVE_PATH pc_includedir ${here} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  list(JOIN ARGN "\n" pc_lines)
  configure_file(src/cmake/wavekin.pc.in ${pc_name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${pc_name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

install(TARGETS wavekin wavekin_static EXPORT wavekin)
install(FILES include/wavekin.h TYPE INCLUDE)
install(DIRECTORY ${PROJECT_BINARY_DIR}/include/wavekin/ bindings/fortran/ DESTINATION ${fortran_dir}
  FILES_MATCHING PATTERN *.inc PATTERN *.f90)
install(DIRECTORY bindings/julia/ DESTINATION ${CMAKE_INSTALL_DATADIR}/wavekin/WaveKin
  PATTERN Manifest.toml EXCLUDE)
set(WAVEKIN_PYTHON_DIR lib/python3/dist-packages CACHE STRING "Where the Python package goes, under the prefix")
install(DIRECTORY bindings/python/wavekin DESTINATION ${WAVEKIN_PYTHON_DIR} PATTERN __pycache__ EXCLUDE)

set(private_flags fftw3 ${WAVEKIN_RUNTIME_LIBRARIES})
list(TRANSFORM private_flags PREPEND -l)
get_filename_component(fftw_dir ${WAVEKIN_FFTW_LIBRARY} DIRECTORY)
if(NOT fftw_dir IN_LIST CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES)
  list(PREPEND private_flags -L${fftw_dir})
endif()
foreach(folder IN LISTS WAVEKIN_RUNTIME_FOLDERS)
  list(PREPEND private_flags -L${folder})
endforeach()
list(JOIN private_flags " " private_flags)
install_pkg_config(wavekin "${PROJECT_DESCRIPTION}"
  "Cflags: -I\${includedir} -I\${includedir}/wavekin"
  "Libs: -L\${libdir} -lwavekin"
  "Libs.private: ${private_flags}")

if(TARGET wavekin_fortran)
  install(TARGETS wavekin_fortran EXPORT wavekin)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/include/wavekin/ DESTINATION ${fortran_dir}
    FILES_MATCHING PATTERN *.mod)
  install_pkg_config(wavekin-fortran
    "The wavekin module, for ${CMAKE_Fortran_COMPILER_ID} Fortran ${CMAKE_Fortran_COMPILER_VERSION}"
    "Requires: wavekin" "Libs: -L\${libdir} -lwavekin_fortran")
endif()

if(TARGET wavekin_mpi)
  install(TARGETS wavekin_mpi EXPORT wavekin)
  install(FILES include/wavekin_mpi.h TYPE INCLUDE)
  install_pkg_config(wavekin-mpi "wavekin over MPI; compile with mpicc or mpifort"
    "Requires: wavekin" "Libs: -L\${libdir} -lwavekin_mpi")
endif()

if(TARGET wavekin-run)
  file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(wavekin-run PROPERTIES INSTALL_RPATH ${WAVEKIN_ORIGIN}/${to_libraries}
    INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS wavekin-run)
  install(PROGRAMS $<TARGET_FILE_DIR:wavekin-run>/wavekin-plot TYPE BIN)
  install(DIRECTORY examples/cases DESTINATION ${CMAKE_INSTALL_DATADIR}/wavekin)
endif()

install(EXPORT wavekin NAMESPACE wavekin:: FILE wavekinTargets.cmake DESTINATION ${package_dir})
configure_package_config_file(src/cmake/wavekinConfig.cmake.in wavekinConfig.cmake
  INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(wavekinConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/wavekinConfig.cmake ${PROJECT_BINARY_DIR}/wavekinConfigVersion.cmake
  src/cmake/FindWavekinFFTW.cmake DESTINATION ${package_dir})

if(WAVEKIN_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The wavekin maintainers" CACHE STRING "The package's maintainer")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libfftw3-dev, python3-numpy, python3-h5py, python3-matplotlib")
  include(CPack)
endif()
