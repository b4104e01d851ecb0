add_subdirectory(paper)

find_package(CLI11 QUIET)
find_library(SHARP_LIBRARY sharp)
find_package(OpenMP COMPONENTS CXX)
if(NOT CLI11_FOUND OR NOT SHARP_LIBRARY OR NOT OpenMP_CXX_FOUND)
  message(STATUS "The benchmark needs CLI11, libsharp and OpenMP, so it is left out")
  return()
endif()

# The equations are compiled as a user's would be: a plain Release build, with no further flags.
add_executable(spin_bench main.cpp measure.cpp yardsticks.cpp plain.cpp steps.cpp targets.cpp
  flows.cpp stiff.cpp nonlocal.cpp steady.cpp inputs.cpp layers.cpp adjoint.cpp tolerance.cpp kernels.cpp by_hand.cpp)
target_include_directories(spin_bench PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(spin_bench PRIVATE
  spin::spin spin::fftw CLI11::CLI11 ${SHARP_LIBRARY} OpenMP::OpenMP_CXX)
spin_own_source(spin_bench)

# The rival loops get every advantage, the vector maths library included.
set_property(SOURCE by_hand.cpp PROPERTY COMPILE_OPTIONS -march=native -ffast-math)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64")
  set_property(SOURCE by_hand.cpp APPEND PROPERTY COMPILE_OPTIONS -mprefer-vector-width=512)
endif()

add_custom_target(benchmarks DEPENDS spin_bench)
if(SPIN_WITH_MPI)
  add_executable(spin_bench_mpi mpi.cpp measure.cpp)
  target_link_libraries(spin_bench_mpi PRIVATE spin::mpi)
  spin_own_source(spin_bench_mpi)
  add_dependencies(benchmarks spin_bench_mpi)
endif()
