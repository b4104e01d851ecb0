// NetCDF files and checkpoints in a build without netCDF-C.
#include <spin/io/netcdf.hpp>

#include "io/checkpoint_file.hpp"
#include "io/without_files/unavailable.hpp"

namespace spin {

using detail::unavailable;

namespace detail {

void save_state(const std::string&, const AnyState&, const NetcdfVariable&) {
  unavailable("save_netcdf");
}

SharedValues load_values(const std::string&, const std::string&, std::size_t, const Grid*,
                         const LoadOptions&, NetcdfFrame) {
  unavailable("load_netcdf");
}

ErasedState load_layers(const std::string&, const std::string&, std::size_t, const Grid*,
                        const LoadOptions&) {
  unavailable("load_netcdf_layers");
}

std::vector<std::complex<double>> load_series(const std::string&, const std::string&, std::size_t,
                                              const LoadOptions&) {
  unavailable("load_netcdf_series");
}

void write_checkpoint(const std::string&, const Snapshot&) { unavailable("save_checkpoint"); }
int read_checkpoint(const std::string&, const Snapshot&) { unavailable("load_checkpoint"); }

std::string read_identity(const std::string&, const std::string&, const Ranks&) {
  unavailable("load_checkpoint");
}

}  // namespace detail

VectorField load_netcdf_vector(const std::string&, const std::string&, const std::string&,
                               const std::string&, const Grid&, const LoadOptions&) {
  unavailable("load_netcdf_vector");
}

std::vector<VectorField> load_netcdf_vector_layers(const std::string&, const std::string&,
                                                   const std::string&, const std::string&,
                                                   const Grid&, const LoadOptions&) {
  unavailable("load_netcdf_vector_layers");
}

// NOLINTNEXTLINE(performance-unnecessary-value-param)
NetcdfWriter::NetcdfWriter(const std::string&, NetcdfOptions) { unavailable("NetcdfWriter"); }
void NetcdfWriter::begin(const RunInfo&) const { unavailable("NetcdfWriter"); }
void NetcdfWriter::operator()(double, const detail::AnyState&) const {
  unavailable("NetcdfWriter");
}

}  // namespace spin
