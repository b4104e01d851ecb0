# Builds and runs the user's project outside the checkout, with COMPILER.
#   WAY=archive  packs BUILD with CPack, unpacks it somewhere else, and finds it there.
#   WAY=fetch    fetches the last commit of SOURCE with git, and builds it without file libraries.
function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY ${work} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

set(temporary "$ENV{TMPDIR}")
if(NOT temporary)
  set(temporary /tmp)
endif()
string(RANDOM suffix)
set(work ${temporary}/spin-package-${suffix})
file(COPY ${CMAKE_CURRENT_LIST_DIR}/user DESTINATION ${work})

if(WAY STREQUAL archive)
  get_filename_component(tools ${CMAKE_COMMAND} DIRECTORY)
  run(${tools}/cpack --config ${BUILD}/CPackConfig.cmake -B ${work}/packed)
  file(GLOB archive ${work}/packed/*.tar.gz)
  file(ARCHIVE_EXTRACT INPUT ${archive} DESTINATION ${work}/elsewhere)
  file(REMOVE_RECURSE ${work}/packed)
  file(GLOB prefix ${work}/elsewhere/*)
  # With -march, the user's Eigen has another alignment than the library's.
  set(settings -DCMAKE_PREFIX_PATH=${prefix} -DCMAKE_BUILD_TYPE=Release ${NATIVE})
  set(expected "wrote a picture")
else()
  execute_process(COMMAND git -C ${SOURCE} rev-parse HEAD OUTPUT_VARIABLE commit
    OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  set(settings -DSPIN_URL=file://${SOURCE} -DSPIN_TAG=${commit} -DSPIN_WITH_FILES=OFF
    -DCMAKE_BUILD_TYPE=Release)
  set(expected "SPIN_WITH_FILES")
endif()

run(${CMAKE_COMMAND} -S user -B build -DCMAKE_CXX_COMPILER=${COMPILER} ${settings})
run(${CMAKE_COMMAND} --build build --parallel 2)
execute_process(COMMAND ${work}/build/headline WORKING_DIRECTORY ${work} OUTPUT_VARIABLE said
  COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE_RECURSE ${work})
if(NOT said MATCHES "${expected}")
  message(FATAL_ERROR "The program said: ${said}")
endif()
