find_package(doctest REQUIRED)
include(doctest OPTIONAL RESULT_VARIABLE doctest_module)
if(NOT doctest_module)
  include(${doctest_DIR}/doctest.cmake)
endif()

add_library(spin_test_support STATIC support/helpers.cpp)
add_library(spin_test_main OBJECT support/main.cpp)
target_link_libraries(spin_test_main PRIVATE doctest::doctest)
target_compile_options(spin_test_main PRIVATE -O0)
target_include_directories(spin_test_support PUBLIC . ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(spin_test_support PUBLIC spin::spin doctest::doctest)
target_compile_definitions(spin_test_support PUBLIC
  DOCTEST_CONFIG_SUPER_FAST_ASSERTS SPIN_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")

set(SPIN_TEST_FLAGS -O1 CACHE STRING "For the tests' own code, which builds far faster with less optimisation")

option(SPIN_SLOW_TESTS "The tests that are slow to build, and all of the examples" ON)
set(slow_to_build spectral/matrices dsl/functions stiff/tangent solver/believable flows/earth schemes/reference)
list(JOIN slow_to_build "|" slow_to_build)

set(test_headers <spin/spin.hpp> <doctest/doctest.h> <algorithm> <random>)

# One program for each folder, test_<folder>, and one CTest test for each of its cases.
function(spin_test_folder folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT SPIN_SLOW_TESTS)
    list(FILTER sources EXCLUDE REGEX "/(${slow_to_build})\\.cpp$")
  endif()
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE spin_test_support spin_test_main ${ARGN})
  target_compile_options(test_${folder} PRIVATE ${SPIN_TEST_FLAGS})
  if(ARGN)  # its libraries bring flags of their own
    target_precompile_headers(test_${folder} PRIVATE ${test_headers})
  elseif(NOT folder STREQUAL sweep)
    spin_share_header(test_${folder} tests ${test_headers})
  endif()
  doctest_discover_tests(test_${folder} TEST_PREFIX "${folder}: "
    PROPERTIES LABELS ${folder} ENVIRONMENT OMP_WAIT_POLICY=passive)
endfunction()

foreach(folder spectral field dsl schemes solver flows stiff nonlocal steady inputs layers adjoint)
  spin_test_folder(${folder})
endforeach()

# Eigen's solvers, which these check against, take a minute to optimise.
set_source_files_properties(spectral/matrices.cpp spectral/schur.cpp PROPERTIES
  COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)
set_property(SOURCE spectral/schur.cpp PROPERTY COMPILE_DEFINITIONS Eigen=spin_eigen)

if(SPIN_WITH_FILES)
  find_package(ZLIB REQUIRED)
  find_package(PNG REQUIRED)
  find_package(GIF 5 REQUIRED)
  spin_test_folder(picture PNG::PNG GIF::GIF ZLIB::ZLIB)
  spin_test_folder(netcdf spin::netcdf)
  spin_test_folder(checkpoint)
  spin_test_folder(sweep)
endif()

if(TARGET spin_app)
  spin_test_folder(app)
  target_link_libraries(test_app PRIVATE spin::app)  # which brings no flags
endif()

if(TARGET test_netcdf)
  find_package(Threads REQUIRED)
  target_link_libraries(test_netcdf PRIVATE Threads::Threads ZLIB::ZLIB spin::fftw)

  # Some tests write or read files with other tools, and are reported as skipped without them.
  find_program(SPIN_CDO cdo)
  find_program(SPIN_PYTHON python3)
  set(python_with_xarray "")
  foreach(python ${SPIN_PYTHON} /usr/bin/python3)
    if(NOT python_with_xarray)
      execute_process(COMMAND ${python} -c "import netCDF4, PIL, xarray"
        RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
      if(status EQUAL 0)
        set(python_with_xarray ${python})
      endif()
    endif()
  endforeach()
  set_property(SOURCE netcdf/tools.cpp PROPERTY COMPILE_DEFINITIONS
    SPIN_PYTHON="${python_with_xarray}" SPIN_CDO="$<$<BOOL:${SPIN_CDO}>:${SPIN_CDO}>"
    SPIN_SCRIPTS="${CMAKE_CURRENT_SOURCE_DIR}/netcdf")
  set_property(SOURCE netcdf/tools.cpp PROPERTY SKIP_PRECOMPILE_HEADERS ON)
  file(CONFIGURE OUTPUT netcdf_skips.cmake @ONLY CONTENT [[
    if(test_netcdf_TESTS)
      set_tests_properties(${test_netcdf_TESTS} PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED: ")
    endif()
  ]])
  set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES
    ${CMAKE_CURRENT_BINARY_DIR}/netcdf_skips.cmake)
endif()

# Lets Open MPI run four ranks on fewer cores, and as root in a container.
set(spin_mpi_environment OMPI_MCA_rmaps_base_oversubscribe=1
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_mpi_yield_when_idle=1
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMP_WAIT_POLICY=passive)

add_test(NAME "dev: names the packages of other systems" COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/package/dev.sh)
add_test(NAME "floors: no include climbs one"
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -P ${CMAKE_CURRENT_SOURCE_DIR}/floors.cmake)

add_subdirectory(must_not_compile)
if(SPIN_WITH_FILES)
  add_subdirectory(docs)
  add_subdirectory(package)
  add_subdirectory(page)
  if(TARGET ginzburg_landau)
    add_subdirectory(examples)
  endif()
  if(SPIN_WITH_MPI)
    add_subdirectory(mpi)
  endif()
endif()
