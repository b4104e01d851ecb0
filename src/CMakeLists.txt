find_package(Boost 1.74 CONFIG REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(Threads REQUIRED)
find_package(SpinFFTW REQUIRED)
find_package(SpinOpenMP)
set(pc_private -lfftw3_threads -lfftw3)

file(GLOB sources CONFIGURE_DEPENDS
  support/*.cpp spectral/*.cpp field/*.cpp analysis/*.cpp dsl/*.cpp terms/*.cpp linear/*.cpp
  schemes/*.cpp solver/*.cpp steady/*.cpp)
spin_library(spin spin ${sources})

target_compile_features(spin PUBLIC cxx_std_20)
target_include_directories(spin PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(spin PUBLIC Boost::headers Eigen3::Eigen PRIVATE spin::fftw Threads::Threads)
target_compile_options(spin PRIVATE -fno-math-errno)

# Our Eigen lives in a namespace of its own. The linker would otherwise merge it with a user's
# copy, whose -march can give it another alignment.
target_compile_definitions(spin PRIVATE Eigen=spin_eigen EIGEN_DONT_PARALLELIZE)
set_property(SOURCE support/version.cpp PROPERTY COMPILE_DEFINITIONS
  SPIN_VERSION="${PROJECT_VERSION}")

if(SpinOpenMP_FOUND)
  # Even a shared spin leaves the runtime to the program, so that there is only one.
  set_property(SOURCE support/threads.cpp PROPERTY COMPILE_DEFINITIONS SPIN_HAVE_OPENMP)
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
  set_property(SOURCE support/elementary.cpp PROPERTY COMPILE_DEFINITIONS SPIN_HAVE_LIBMVEC)
  target_link_libraries(spin PRIVATE mvec)
  list(APPEND pc_private -lmvec)
endif()

if(SPIN_WITH_FILES)
  find_package(PNG REQUIRED)
  find_package(GIF 5 REQUIRED)
  find_package(ZLIB REQUIRED)
  find_package(SpinNetCDF REQUIRED)
  file(GLOB io_sources CONFIGURE_DEPENDS io/*.cpp io/picture/*.cpp io/netcdf/*.cpp)
  target_link_libraries(spin PRIVATE PNG::PNG GIF::GIF ZLIB::ZLIB spin::netcdf)
  list(APPEND pc_private -lnetcdf -lpng -lgif -lz)
else()
  file(GLOB io_sources CONFIGURE_DEPENDS io/*.cpp io/without_files/*.cpp)
endif()
target_sources(spin PRIVATE ${io_sources})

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
  file(GLOB mpi_sources CONFIGURE_DEPENDS mpi/*.cpp)
  spin_library(spin_mpi mpi ${mpi_sources})
  target_link_libraries(spin_mpi PUBLIC spin MPI::MPI_CXX)
  target_compile_definitions(spin_mpi PUBLIC OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()
