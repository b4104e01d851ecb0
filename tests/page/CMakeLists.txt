add_executable(page_maker maker.cpp)
target_link_libraries(page_maker PRIVATE spin::spin)
target_compile_options(page_maker PRIVATE -O0)

add_test(NAME "page: works in Chromium"
  COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/run.sh browser $<TARGET_FILE:page_maker> ${CMAKE_CURRENT_BINARY_DIR})
set_tests_properties("page: works in Chromium" PROPERTIES LABELS page SKIP_RETURN_CODE 77)
