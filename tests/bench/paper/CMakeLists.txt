add_executable(paper_experiments accuracy.cpp comparison.cpp costs.cpp main.cpp matrices.cpp)
target_include_directories(paper_experiments PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(paper_experiments PRIVATE spin::spin)
spin_own_source(paper_experiments)
