# One test for each mistake and each compiler: this build's, and the other of g++ and clang++.
set(source ${CMAKE_CURRENT_SOURCE_DIR}/mistakes.cpp)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
file(STRINGS ${source} lines REGEX "defined\\(MISTAKE_")

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  find_program(SPIN_OTHER_COMPILER clang++)
else()
  find_program(SPIN_OTHER_COMPILER g++)
endif()
set(compilers ${CMAKE_CXX_COMPILER})
if(SPIN_OTHER_COMPILER)
  list(APPEND compilers ${SPIN_OTHER_COMPILER})
endif()

find_package(Boost CONFIG REQUIRED)
function(must_not_compile compiler mistake sentence)
  get_filename_component(compiler_name ${compiler} NAME)
  set(name "must_not_compile: ${mistake}, ${compiler_name}")
  if(NOT compiler STREQUAL CMAKE_CXX_COMPILER OR NOT mistake MATCHES "^(none|no_equation)$")
    string(APPEND name " [slow]")
  endif()
  add_test(NAME ${name} COMMAND ${CMAKE_COMMAND}
    -DCOMPILER=${compiler} -DSOURCE=${source} -DMISTAKE=MISTAKE_${mistake} "-DSENTENCE=${sentence}"
    "-DINCLUDES=${PROJECT_SOURCE_DIR}/include;${Boost_INCLUDE_DIRS}"
    -P ${CMAKE_CURRENT_SOURCE_DIR}/check.cmake)
  set_tests_properties(${name} PROPERTIES LABELS must_not_compile)
endfunction()

foreach(compiler IN LISTS compilers)
  must_not_compile(${compiler} none "")
  foreach(line IN LISTS lines)
    string(REGEX MATCH "MISTAKE_([a-z_]+)\\)  // ([^;]*)" matched "${line}")
    must_not_compile(${compiler} ${CMAKE_MATCH_1} "${CMAKE_MATCH_2}")
  endforeach()
endforeach()
