find_package(Boost 1.74 CONFIG REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(Threads REQUIRED)
find_package(SpinFFTW REQUIRED)
find_package(SpinOpenMP)
set(pc_private -lfftw3_threads -lfftw3)

spin_library(spin spin)
spin_unit(spin dense -O2 linear/dense.cpp linear/krylov_phi.cpp linear/least_squares.cpp
  linear/rational.cpp linear/real_schur.cpp spectral/eigenbasis.cpp spectral/elimination.cpp spectral/rational_fit.cpp)
spin_unit(spin linear -O2 linear/*.cpp)
spin_unit(spin spectral -O2 spectral/*.cpp)
spin_unit(spin steady -O1 steady/*.cpp)
spin_unit(spin solver -O1 solver/*.cpp)
spin_unit(spin dsl -O1 dsl/*.cpp)
spin_unit(spin steps -O2 terms/*.cpp schemes/*.cpp)
spin_unit(spin field -O2 support/*.cpp field/*.cpp analysis/*.cpp)

target_compile_features(spin PUBLIC cxx_std_20)
target_include_directories(spin PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(spin PUBLIC Boost::headers Eigen3::Eigen PRIVATE spin::fftw Threads::Threads)
target_compile_options(spin PRIVATE -fno-math-errno)

# Our Eigen lives in a namespace of its own. The linker would otherwise merge it with a user's
# copy, whose -march can give it another alignment.
target_compile_definitions(spin PRIVATE Eigen=spin_eigen EIGEN_DONT_PARALLELIZE)
target_compile_definitions(spin PRIVATE SPIN_VERSION="${PROJECT_VERSION}")

if(SpinOpenMP_FOUND)
  # Even a shared spin leaves the runtime to the program, so that there is only one.
  target_compile_definitions(spin PRIVATE SPIN_HAVE_OPENMP)
  target_link_libraries(spin INTERFACE $<LINK_ONLY:spin::openmp>)
  if(APPLE)
    target_link_libraries(spin PRIVATE spin::openmp)
  endif()
  set(pc_openmp -fopenmp)
else()
  message(WARNING "OpenMP was not found, so spin will use one thread. For clang, install libomp-dev.")
endif()

# glibc's vector maths library. It has had tan and the hyperbolic functions since 2.35.
include(CheckCXXSourceCompiles)
set(CMAKE_REQUIRED_LIBRARIES mvec)
check_cxx_source_compiles(
  "extern \"C\" void _ZGVeN8v_tanh(); int main() { _ZGVeN8v_tanh(); }" SPIN_HAVE_LIBMVEC)
unset(CMAKE_REQUIRED_LIBRARIES)
if(SPIN_HAVE_LIBMVEC)
  target_compile_definitions(spin PRIVATE SPIN_HAVE_LIBMVEC)
  target_link_libraries(spin PRIVATE mvec)
  list(APPEND pc_private -lmvec)
endif()

if(SPIN_WITH_FILES)
  find_package(PNG REQUIRED)
  find_package(GIF 5 REQUIRED)
  find_package(ZLIB REQUIRED)
  find_package(SpinNetCDF REQUIRED)
  spin_unit(spin netcdf -O1 io/netcdf/*.cpp io/*.cpp)
  spin_unit(spin pictures -O2 io/picture/*.cpp io/page/*.cpp)
  include(SpinViewer)
  spin_embed_viewer(${CMAKE_CURRENT_BINARY_DIR}/viewer.inc)
  target_include_directories(spin PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(spin PRIVATE PNG::PNG GIF::GIF ZLIB::ZLIB spin::netcdf)
  list(APPEND pc_private -lnetcdf -lpng -lgif -lz)
else()
  spin_unit(spin io -O1 io/*.cpp io/without_files/*.cpp)
endif()

# For the package. A static spin needs its own libraries in every link.
list(JOIN pc_private " " pc_private)
if(BUILD_SHARED_LIBS)
  set(SPIN_PC_LIBS "${pc_openmp} -pthread" PARENT_SCOPE)
else()
  set(SPIN_PC_LIBS "${pc_private} ${pc_openmp} -pthread" PARENT_SCOPE)
endif()
set(SPIN_WITH_OPENMP ${SpinOpenMP_FOUND} PARENT_SCOPE)

if(SPIN_WITH_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  spin_library(spin_mpi mpi)
  spin_unit(spin_mpi mpi -O2 mpi/*.cpp)
  target_link_libraries(spin_mpi PUBLIC spin MPI::MPI_CXX)
  target_compile_definitions(spin_mpi PUBLIC OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()

if(SPIN_WITH_APP AND SPIN_WITH_FILES)
  find_package(CLI11 CONFIG QUIET)
  if(CLI11_FOUND)
    spin_library(spin_app app)
    spin_unit(spin_app app -O0 app/*.cpp)
    target_link_libraries(spin_app PUBLIC spin)
    target_include_directories(spin_app SYSTEM PRIVATE
      $<TARGET_PROPERTY:CLI11::CLI11,INTERFACE_INCLUDE_DIRECTORIES>)
  else()
    message(STATUS "CLI11 was not found, so spin::app and the examples are left out. "
      "On Debian, install libcli11-dev.")
  endif()
endif()
