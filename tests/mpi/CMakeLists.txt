set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

add_executable(test_mpi main.cpp results.cpp errors.cpp costs.cpp supplies.cpp adjoint.cpp)
target_link_libraries(test_mpi PRIVATE spin_test_support spin::mpi)
target_compile_options(test_mpi PRIVATE $<$<CONFIG:Release>:-O1>)

foreach(ranks 1 2 3 4)
  set(name "mpi: ${ranks} ranks")
  if(NOT ranks EQUAL 2)
    string(APPEND name " [slow]")
  endif()
  add_test(NAME "${name}"
    COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:test_mpi>)
  set_tests_properties("${name}" PROPERTIES
    LABELS mpi PROCESSORS ${ranks} TIMEOUT 300 ENVIRONMENT "${spin_mpi_environment}")
endforeach()
