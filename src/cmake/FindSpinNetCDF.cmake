# Finds netCDF-C as spin::netcdf.
find_path(NETCDF_INCLUDE_DIR netcdf.h HINTS ${NETCDF_ROOT} ENV NETCDF_ROOT PATH_SUFFIXES include)
find_library(NETCDF_LIBRARY netcdf HINTS ${NETCDF_ROOT} ENV NETCDF_ROOT PATH_SUFFIXES lib lib64)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(SpinNetCDF
  REQUIRED_VARS NETCDF_LIBRARY NETCDF_INCLUDE_DIR
  REASON_FAILURE_MESSAGE
    "Install netCDF-C (libnetcdf-dev), set NETCDF_ROOT, or configure with -DSPIN_WITH_FILES=OFF.")

if(SpinNetCDF_FOUND AND NOT TARGET spin::netcdf)
  add_library(spin::netcdf INTERFACE IMPORTED GLOBAL)
  target_include_directories(spin::netcdf INTERFACE ${NETCDF_INCLUDE_DIR})
  target_link_libraries(spin::netcdf INTERFACE ${NETCDF_LIBRARY})
endif()
