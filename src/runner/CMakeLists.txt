find_package(HDF5 COMPONENTS C)
if(NOT HDF5_FOUND)
  message(STATUS "No HDF5, so no wavekin-run")
  return()
endif()

add_library(wavekin_case OBJECT case.cpp case_text.cpp)
target_include_directories(wavekin_case PUBLIC .)
target_link_libraries(wavekin_case PUBLIC wavekin::wavekin)

add_executable(wavekin-run main.cpp run.cpp fields.cpp output.cpp hdf5_file.cpp safe_file.cpp
  report.cpp processes.cpp)
target_include_directories(wavekin-run SYSTEM PRIVATE ${HDF5_C_INCLUDE_DIRS})
target_link_libraries(wavekin-run PRIVATE wavekin_case ${HDF5_C_LIBRARIES})
if(TARGET wavekin_mpi)
  target_link_libraries(wavekin-run PRIVATE wavekin::mpi)
  target_compile_definitions(wavekin-run PRIVATE WITH_MPI)
endif()
configure_file(wavekin-plot ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/wavekin-plot COPYONLY)
