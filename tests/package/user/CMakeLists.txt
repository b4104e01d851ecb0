# A user's project. It finds an installed spin, or fetches one from SPIN_URL.
cmake_minimum_required(VERSION 3.21)
project(user LANGUAGES CXX)

if(SPIN_URL)
  include(FetchContent)
  FetchContent_Declare(spin GIT_REPOSITORY ${SPIN_URL} GIT_TAG ${SPIN_TAG})
  FetchContent_MakeAvailable(spin)
else()
  find_package(spin REQUIRED)
endif()

add_executable(headline headline.cpp)
target_link_libraries(headline PRIVATE spin::spin)

if(TARGET spin::mpi)
  add_executable(shared shared.cpp)
  target_link_libraries(shared PRIVATE spin::mpi)
endif()

# spin comes before the user's OpenMP, and after FFTW's own.
find_package(OpenMP COMPONENTS CXX)
find_library(FFTW_OMP fftw3_omp)
if(OpenMP_CXX_FOUND)
  add_executable(host EXCLUDE_FROM_ALL host.cpp)
  target_link_libraries(host PRIVATE spin::spin OpenMP::OpenMP_CXX spin::fftw)
  if(FFTW_OMP AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    target_link_options(host PRIVATE -Wl,--no-as-needed ${FFTW_OMP} -Wl,--as-needed)
  endif()
endif()
