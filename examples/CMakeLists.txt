find_package(CLI11 CONFIG QUIET)
if(NOT CLI11_FOUND)
  message(STATUS "CLI11 was not found, so the examples are skipped. On Debian, install libcli11-dev.")
  return()
endif()
find_package(OpenMP QUIET COMPONENTS CXX)

add_library(spin_example_support STATIC
  support/command_line.cpp support/driver.cpp support/files.cpp support/output.cpp
  support/program.cpp support/typing.cpp)
target_include_directories(spin_example_support PUBLIC .)
target_link_libraries(spin_example_support
  PUBLIC spin::spin
  PRIVATE CLI11::CLI11 $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_CXX>)
# Parsing takes no time to run, and optimising CLI11 takes a long time.
set_property(SOURCE support/command_line.cpp support/typing.cpp PROPERTY COMPILE_OPTIONS -O0)
spin_own_source(spin_example_support)

function(spin_example name)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE spin_example_support ${ARGN})
  spin_own_source(${name})
  set_property(GLOBAL APPEND PROPERTY SPIN_EXAMPLES ${name})
endfunction()

foreach(name
    ginzburg_landau allen_cahn nls gierer_meinhardt swift_hohenberg cahn_hilliard gray_scott
    spiral_wave gross_pitaevskii barotropic_vorticity heat poisson shallow_water turbulence flock
    energy_balance thin_film growing_sphere cell_polarity ground_state jets bifurcations)
  spin_example(${name})
endforeach()

if(SPIN_WITH_MPI)
  spin_example(ginzburg_landau_mpi spin::mpi)
  target_sources(ginzburg_landau_mpi PRIVATE support/mpi_world.cpp)
endif()
