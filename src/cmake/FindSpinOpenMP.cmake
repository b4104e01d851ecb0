# Finds the OpenMP runtime of this project's own compiler as spin::openmp, or else any other. It adds
# no flag to what is compiled.
find_package(OpenMP QUIET COMPONENTS CXX)
if(OpenMP_CXX_FOUND)
  set(SPIN_OPENMP_LIBRARIES ${OpenMP_CXX_LIBRARIES})
  if(NOT SPIN_OPENMP_LIBRARIES)
    separate_arguments(SPIN_OPENMP_LIBRARIES NATIVE_COMMAND "${OpenMP_CXX_FLAGS}")
  endif()
else()
  find_library(SPIN_OPENMP_LIBRARIES NAMES gomp libgomp.so.1 omp
    PATHS /opt/homebrew/opt/libomp/lib /usr/local/opt/libomp/lib)
endif()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(SpinOpenMP REQUIRED_VARS SPIN_OPENMP_LIBRARIES
  REASON_FAILURE_MESSAGE "Install an OpenMP runtime. For clang, that is libomp.")

if(SpinOpenMP_FOUND AND NOT TARGET spin::openmp)
  add_library(spin::openmp INTERFACE IMPORTED GLOBAL)
  target_link_libraries(spin::openmp INTERFACE ${SPIN_OPENMP_LIBRARIES})
endif()
