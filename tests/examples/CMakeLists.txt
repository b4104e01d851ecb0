get_property(examples GLOBAL PROPERTY SPIN_EXAMPLES)

# Runs one unittest class of a script on one example.
function(spin_example_test name example script class)
  set(test "examples: ${example} ${name}")
  if(python_with_xarray)
    add_test(NAME ${test}
      COMMAND ${python_with_xarray} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script}.py ${class})
  else()
    add_test(NAME ${test} COMMAND ${CMAKE_COMMAND} -E echo "SKIPPED: no Python with xarray and netCDF4")
  endif()
  set(environment SPIN_EXAMPLE=$<TARGET_FILE:${example}> OMP_WAIT_POLICY=passive ${ARGN})
  set_tests_properties(${test} PROPERTIES
    LABELS examples SKIP_REGULAR_EXPRESSION "SKIPPED: " ENVIRONMENT "${environment}")
endfunction()

list(REMOVE_ITEM examples ginzburg_landau_mpi bifurcations diffusivity optimal_growth)
foreach(example ${examples})
  spin_example_test("runs on its defaults [slow]" ${example} programs Defaults)
  set(pace " [slow]")
  if(example MATCHES "^(ginzburg_landau|poisson|shallow_water|cell_polarity)$")  # one of each kind
    set(pace "")
  elseif(NOT SPIN_SLOW_TESTS AND NOT example MATCHES "^(allen_cahn|gierer_meinhardt)$")
    set_property(TARGET ${example} PROPERTY EXCLUDE_FROM_ALL ON)
  endif()
  spin_example_test("takes the flags and reads its own output${pace}" ${example} programs Flags)
endforeach()

spin_example_test("draws its diagram [slow]" bifurcations bifurcations Diagram)
spin_example_test("finds the largest singular value [slow]" optimal_growth derivatives Growth)
if(TARGET diffusivity)
  spin_example_test("recovers its field [slow]" diffusivity derivatives Recovery)
endif()
foreach(example diffusivity optimal_growth)
  if(TARGET ${example} AND NOT SPIN_SLOW_TESTS)
    set_property(TARGET ${example} PROPERTY EXCLUDE_FROM_ALL ON)
  endif()
endforeach()
spin_example_test("refuses bad input" allen_cahn command_line Refusals)
spin_example_test("reads flags as people type them" allen_cahn command_line Typing)
spin_example_test("takes parameters, and records them" gierer_meinhardt settings Parameters)
spin_example_test("reads settings however they were saved" gierer_meinhardt settings Config)
spin_example_test("follows the output flags" ginzburg_landau command_line Output)
spin_example_test("stops on a signal and resumes" gierer_meinhardt restarts Signals)
spin_example_test("starts from a chosen frame" cell_polarity start Frames)
spin_example_test("looks after its checkpoint" allen_cahn restarts Checkpoints)
spin_example_test("resumes after SIGKILL [slow]" allen_cahn restarts Kills)

add_executable(own_program own_program.cpp)
target_link_libraries(own_program PRIVATE spin::app)
target_compile_options(own_program PRIVATE -O0)
spin_example_test("has observers, and is told of its mistakes" own_program settings OwnProgram)
spin_example_test("reads TOML as Python does" own_program settings Toml)

if(TARGET ginzburg_landau_mpi)
  spin_example_test("on two ranks" ginzburg_landau_mpi ranks TwoRanks
    SPIN_SERIAL=$<TARGET_FILE:ginzburg_landau>
    SPIN_MPIEXEC=${MPIEXEC_EXECUTABLE}
    ${spin_mpi_environment})

  add_executable(own_mpi_program own_mpi_program.cpp)
  target_link_libraries(own_mpi_program PRIVATE spin::app spin::mpi)
  target_compile_options(own_mpi_program PRIVATE -O0)
  spin_example_test("ends when one rank fails" own_mpi_program ranks OneRankFails
    SPIN_MPIEXEC=${MPIEXEC_EXECUTABLE} ${spin_mpi_environment})

  add_executable(own_layered_program own_layered_program.cpp)
  target_link_libraries(own_layered_program PRIVATE spin::app spin::mpi)
  target_compile_options(own_layered_program PRIVATE -O0)
  spin_example_test("on two ranks" own_layered_program ranks Layers
    SPIN_MPIEXEC=${MPIEXEC_EXECUTABLE} ${spin_mpi_environment})
endif()
