# Finds FFTW3 and its threads library, which holds the planner's lock, as spin::fftw.
find_path(FFTW_INCLUDE_DIR fftw3.h HINTS ${FFTW_ROOT} ENV FFTW_ROOT PATH_SUFFIXES include)
find_library(FFTW_LIBRARY fftw3 HINTS ${FFTW_ROOT} ENV FFTW_ROOT PATH_SUFFIXES lib lib64)
find_library(FFTW_THREADS_LIBRARY fftw3_threads
  HINTS ${FFTW_ROOT} ENV FFTW_ROOT PATH_SUFFIXES lib lib64)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(SpinFFTW
  REQUIRED_VARS FFTW_LIBRARY FFTW_THREADS_LIBRARY FFTW_INCLUDE_DIR
  REASON_FAILURE_MESSAGE "Install FFTW 3.3.9 or later with threads (libfftw3-dev), or set FFTW_ROOT.")

if(SpinFFTW_FOUND AND NOT TARGET spin::fftw)
  add_library(spin::fftw INTERFACE IMPORTED GLOBAL)
  target_include_directories(spin::fftw INTERFACE ${FFTW_INCLUDE_DIR})
  target_link_libraries(spin::fftw INTERFACE ${FFTW_THREADS_LIBRARY} ${FFTW_LIBRARY})
endif()
