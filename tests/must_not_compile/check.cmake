# Compiles SOURCE with COMPILER, the INCLUDES and -D<MISTAKE>, and checks what is printed.
list(TRANSFORM INCLUDES PREPEND -I)
execute_process(COMMAND ${COMPILER} -std=c++20 -fsyntax-only ${INCLUDES} -D${MISTAKE} ${SOURCE}
  RESULT_VARIABLE status OUTPUT_VARIABLE output ERROR_VARIABLE output)

if(NOT SENTENCE)
  if(NOT status EQUAL 0 OR output)
    message(FATAL_ERROR "The program without a mistake does not compile cleanly:\n${output}")
  endif()
  return()
endif()

string(LENGTH "${output}" length)
string(REGEX MATCHALL "error: " errors "${output}")
list(LENGTH errors error_count)
string(FIND "${output}" "${SENTENCE}" sentence_at)
message("${length} bytes:\n${output}")
if(NOT error_count EQUAL 1 OR sentence_at EQUAL -1 OR NOT output MATCHES "mistakes.cpp:[0-9]+")
  message(FATAL_ERROR "Expected one error, at the user's line, that says: ${SENTENCE}")
elseif(length GREATER_EQUAL 2000)
  message(FATAL_ERROR "The message is too long.")
endif()
