# Finds double-precision FFTW3 as the target wavekin::fftw. Set FFTW_ROOT to point at one.
find_path(WAVEKIN_FFTW_INCLUDE_DIR fftw3.h HINTS ${FFTW_ROOT} ENV FFTW_ROOT PATH_SUFFIXES include)
find_library(WAVEKIN_FFTW_LIBRARY fftw3 HINTS ${FFTW_ROOT} ENV FFTW_ROOT
  PATH_SUFFIXES lib lib64 lib/${CMAKE_LIBRARY_ARCHITECTURE})

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(WavekinFFTW
  REQUIRED_VARS WAVEKIN_FFTW_LIBRARY WAVEKIN_FFTW_INCLUDE_DIR
  REASON_FAILURE_MESSAGE "Install FFTW3 (libfftw3-dev on Debian), or set FFTW_ROOT")

if(WavekinFFTW_FOUND AND NOT TARGET wavekin::fftw)
  add_library(wavekin::fftw UNKNOWN IMPORTED)
  set_target_properties(wavekin::fftw PROPERTIES
    IMPORTED_LOCATION ${WAVEKIN_FFTW_LIBRARY}
    INTERFACE_INCLUDE_DIRECTORIES ${WAVEKIN_FFTW_INCLUDE_DIR})
endif()
