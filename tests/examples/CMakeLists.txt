get_property(examples GLOBAL PROPERTY SPIN_EXAMPLES)
if(NOT examples)
  return()
endif()

find_program(SPIN_PYTHON python3)
set(python_with_netcdf "")
foreach(python ${SPIN_PYTHON} /usr/bin/python3)
  if(NOT python_with_netcdf)
    execute_process(COMMAND ${python} -c "import netCDF4"
      RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
    if(status EQUAL 0)
      set(python_with_netcdf ${python})
    endif()
  endif()
endforeach()

# Runs one unittest class of a script on one example.
function(spin_example_test name example script class)
  set(test "examples: ${example} ${name}")
  if(python_with_netcdf)
    add_test(NAME ${test}
      COMMAND ${python_with_netcdf} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script}.py ${class})
  else()
    add_test(NAME ${test} COMMAND ${CMAKE_COMMAND} -E echo "SKIPPED: no Python with netCDF4")
  endif()
  set(environment SPIN_EXAMPLE=$<TARGET_FILE:${example}> OMP_WAIT_POLICY=passive ${ARGN})
  set_tests_properties(${test} PROPERTIES
    LABELS examples SKIP_REGULAR_EXPRESSION "SKIPPED: " ENVIRONMENT "${environment}")
endfunction()

list(REMOVE_ITEM examples ginzburg_landau_mpi)
foreach(example ${examples})
  spin_example_test("runs on its defaults [slow]" ${example} programs Defaults)
  spin_example_test("takes the flags and reads its own output" ${example} programs Flags)
endforeach()

spin_example_test("refuses bad input" allen_cahn command_line Refusals)
spin_example_test("follows the output flags" ginzburg_landau command_line Output)
spin_example_test("stops on a signal and resumes" gierer_meinhardt restarts Signals)
spin_example_test("looks after its checkpoint" allen_cahn restarts Checkpoints)
spin_example_test("resumes after SIGKILL [slow]" allen_cahn restarts Kills)

if(TARGET ginzburg_landau_mpi)
  # The OMPI variables let Open MPI run in a container, and on one core.
  spin_example_test("on two ranks" ginzburg_landau_mpi ranks TwoRanks
    SPIN_SERIAL=$<TARGET_FILE:ginzburg_landau>
    SPIN_MPIEXEC=${MPIEXEC_EXECUTABLE}
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1)
endif()
