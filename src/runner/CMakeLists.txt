find_package(HDF5 COMPONENTS C HL)
find_path(WAVEKIN_MUPARSER_INCLUDE_DIR muParser.h)
find_library(WAVEKIN_MUPARSER_LIBRARY muparser)
if(NOT HDF5_FOUND OR NOT WAVEKIN_MUPARSER_INCLUDE_DIR OR NOT WAVEKIN_MUPARSER_LIBRARY)
  message(WARNING "wavekin-run is left out: it needs HDF5 and muparser (libhdf5-dev and libmuparser-dev on Debian)")
  return()
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
add_executable(wavekin-run ${sources})
wavekin_precompile(wavekin-run <filesystem> <fstream> <sstream>)
wavekin_unite_by_folder(wavekin-run)
target_include_directories(wavekin-run PRIVATE .)
target_include_directories(wavekin-run SYSTEM PRIVATE ${HDF5_C_INCLUDE_DIRS} ${WAVEKIN_MUPARSER_INCLUDE_DIR})
target_link_libraries(wavekin-run PRIVATE wavekin::wavekin ${HDF5_C_HL_LIBRARIES} ${HDF5_C_LIBRARIES}
  ${WAVEKIN_MUPARSER_LIBRARY})
if(TARGET wavekin_mpi)
  target_link_libraries(wavekin-run PRIVATE wavekin::mpi)
  target_compile_definitions(wavekin-run PRIVATE WITH_MPI)
elseif(HDF5_IS_PARALLEL)
  # Its headers include mpi.h, even for serial use.
  find_package(MPI REQUIRED COMPONENTS C)
  target_link_libraries(wavekin-run PRIVATE MPI::MPI_C)
  target_compile_definitions(wavekin-run PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()

# Python runs a zip archive of modules, so wavekin-plot is one file that can be copied anywhere.
set(folder ${CMAKE_CURRENT_SOURCE_DIR}/plot)
set(archive ${CMAKE_CURRENT_BINARY_DIR}/plot.zip)
set(program ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/wavekin-plot)
file(GLOB modules CONFIGURE_DEPENDS ${folder}/*.py)
add_custom_command(OUTPUT ${program} DEPENDS ${modules} WORKING_DIRECTORY ${folder} VERBATIM
  COMMAND ${CMAKE_COMMAND} -E tar cf ${archive} --format=zip ${modules}
  COMMAND sh -c [[echo '#!/usr/bin/env python3' | cat - "$0" > "$1" && chmod +x "$1"]] ${archive} ${program})
add_custom_target(plot_program DEPENDS ${program})
add_dependencies(wavekin-run plot_program)
