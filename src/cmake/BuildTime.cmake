# Most of a small file's time would go into reading the standard headers. Two ways to read them less.

function(wavekin_precompile target)
  target_precompile_headers(${target} PRIVATE <algorithm> <array> <atomic> <cmath> <functional>
    <map> <memory> <numeric> <optional> <stdexcept> <string> <vector> ${ARGN})
endfunction()

# With CMAKE_UNITY_BUILD, each top folder and each scheme is compiled as one file. Other files may
# share local names, so they stay apart.
set(WAVEKIN_UNITE ${CMAKE_UNITY_BUILD})
set(CMAKE_UNITY_BUILD OFF)
function(wavekin_unite_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD "${WAVEKIN_UNITE}" UNITY_BUILD_MODE GROUP
    UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    if(source MATCHES "^(schemes/)?([a-z]+)/")
      # Clang's analyser looks into included files only under this name.
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP UnifiedSource_${CMAKE_MATCH_2})
    endif()
  endforeach()
endfunction()
