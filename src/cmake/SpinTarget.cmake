# Settings for spin's own compiled source. None of them reaches a user's targets.
function(spin_own_source target)
  if(SPIN_STRICT)
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Werror)
  endif()
endfunction()

# A library that is installed as spin::<name>.
function(spin_library target name)
  add_library(${target} ${ARGN})
  add_library(spin::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES
    EXPORT_NAME ${name}
    POSITION_INDEPENDENT_CODE ON
    INSTALL_RPATH $<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  # A parent project that chose no build type still gets a fast library.
  target_compile_options(${target} PRIVATE $<$<CONFIG:>:-O3>)
  target_compile_definitions(${target} PRIVATE $<$<CONFIG:>:NDEBUG>)
  spin_own_source(${target})
endfunction()
