# The include file needs no Fortran compiler: the Fortran 77 entry points are in libwavekin.
set(header ${PROJECT_SOURCE_DIR}/include/wavekin.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
file(READ ${header} text)
string(REGEX MATCHALL "#define WK_[A-Z_]+ [0-9]+" constants "${text}")
list(TRANSFORM constants REPLACE "#define (.+) (.+)"
  "      INTEGER(SELECTED_INT_KIND(9)) \\1\n      PARAMETER (\\1 = \\2)")
list(JOIN constants "\n" declarations)
set(include_dir ${PROJECT_BINARY_DIR}/include/wavekin)
configure_file(wavekin.inc.in ${include_dir}/wavekin.inc @ONLY)

include(Generate.cmake)
set(interfaces "")
set(generics "! The build generates this file.\n")
set(specifics "${generics}")
add_interfaces("${text}")
add_variants(by_kind.f90.in i32 i64)
add_variants(by_rank.f90.in 1d 2d 3d)
add_variants(by_cells.f90.in 1d 2d 3d 4d 5d 6d 7d)
configure_file(wavekin_c.inc.in ${include_dir}/wavekin_c.inc @ONLY)
file(CONFIGURE OUTPUT ${include_dir}/wavekin_generics.inc CONTENT "@generics@" @ONLY)
file(CONFIGURE OUTPUT ${include_dir}/wavekin_specifics.inc CONTENT "@specifics@" @ONLY)

# Fortran compilers do not search /usr/include, so these files have a folder of their own.
foreach(target wavekin wavekin_static)
  target_include_directories(${target} INTERFACE
    $<BUILD_INTERFACE:${include_dir}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/wavekin>)
endforeach()

if(WAVEKIN_FORTRAN AND CMAKE_Fortran_COMPILER)
  # Static, since it is tied to one compiler, and so that only MPI hosts link its MPI module.
  add_library(wavekin_fortran STATIC wavekin.f90 wavekin_mpi.f90)
  add_library(wavekin::fortran ALIAS wavekin_fortran)
  set_target_properties(wavekin_fortran PROPERTIES
    EXPORT_NAME fortran Fortran_MODULE_DIRECTORY ${include_dir})
  target_compile_options(wavekin_fortran PRIVATE $<$<Fortran_COMPILER_ID:GNU>:-std=f2008>)
  target_link_libraries(wavekin_fortran PUBLIC wavekin)
endif()
