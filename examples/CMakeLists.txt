# Each example also builds by itself against the package: see docs/programs.md.
file(GLOB examples CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(TRANSFORM examples REPLACE "\\.cpp$" "")
if(NOT SPIN_WITH_MPI)
  list(FILTER examples EXCLUDE REGEX "_mpi$")
endif()
set_property(GLOBAL PROPERTY SPIN_EXAMPLES ${examples})

foreach(name IN LISTS examples)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE spin::app)
  spin_own_source(${name})
  if(name MATCHES "_mpi$")
    target_link_libraries(${name} PRIVATE spin::mpi)
  elseif(SPIN_BUILD_TESTS)  # which build them all
    spin_share_header(${name} examples <spin/app.hpp>)
  endif()
endforeach()
