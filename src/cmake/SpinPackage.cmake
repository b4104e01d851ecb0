# The installed CMake package, and its CPack archive.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/spin)

install(TARGETS spin EXPORT spinTargets)
install(EXPORT spinTargets NAMESPACE spin:: DESTINATION ${package_dir})
if(SPIN_WITH_MPI)
  install(TARGETS spin_mpi EXPORT spinMpiTargets)
  install(EXPORT spinMpiTargets NAMESPACE spin:: DESTINATION ${package_dir})
endif()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/spin TYPE INCLUDE)
if(SPIN_WITH_FILES)
  install(FILES ${PROJECT_SOURCE_DIR}/src/io/picture/glyphs.LICENSE
    DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/spin)
endif()

configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/spinConfig.cmake.in
  ${PROJECT_BINARY_DIR}/spinConfig.cmake INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/spinConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/spinConfig.cmake
  ${PROJECT_BINARY_DIR}/spinConfigVersion.cmake
  ${CMAKE_CURRENT_LIST_DIR}/FindSpinFFTW.cmake
  ${CMAKE_CURRENT_LIST_DIR}/FindSpinNetCDF.cmake
  DESTINATION ${package_dir})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  include(CPack)
endif()
