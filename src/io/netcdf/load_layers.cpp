// load_netcdf_layers and load_netcdf_vector_layers: each layer is loaded as a field of its own.
#include "io/netcdf/input.hpp"
#include "io/writers.hpp"

namespace spin {
namespace detail::netcdf {
namespace {

LayerChoice layers_in(const std::string& path, const std::string& variable, size_t parts,
                      const LoadOptions& options, const Ranks& ranks) {
  LayerChoice layers;
  ranks.agree([&] {
    const File file(path, File::Access::read);
    const Dataset dataset(file);
    static_cast<void>(is_foreign_data(dataset));
    layers = find_layers(dataset, variable, parts, options);
  });
  return layers;
}

// `load(k, state)` adds layer k to the state. The first shows how much memory the others need.
ErasedState load_each(const LayerChoice& layers, const Ranks& ranks,
                      FunctionRef<void(size_t, ErasedState&)> load) {
  Topics warned;
  const OncePerTopic once(warned);
  ErasedState state;
  load(0, state);
  ranks.agree([&] {
    const size_t bytes = state.size() * state[0]->data.size() * sizeof(double);
    ranks.require_memory(static_cast<double>(bytes) * static_cast<double>(layers.count - 1),
                         text("loading the ", layers.count, " layers of ", layers.what),
                         "use " + a_grid("smaller"));
  });
  for (size_t k = 1; k < layers.count; ++k) load(k, state);
  return state;
}

}  // namespace
}  // namespace detail::netcdf

detail::ErasedState detail::load_layers(const std::string& path, const std::string& variable,
                                        size_t parts, const Grid* grid,
                                        const LoadOptions& options) {
  const Ranks& ranks = grid != nullptr ? ranks_of(*grid) : *single_rank();
  const netcdf::LayerChoice layers = netcdf::layers_in(path, variable, parts, options, ranks);
  return netcdf::load_each(layers, ranks, [&](size_t k, ErasedState& state) {
    const Grid* target = state.empty() ? grid : &state[0]->grid;
    state.push_back(load_values(path, variable, parts, target, layers.options_for(k)));
  });
}

std::vector<VectorField> load_netcdf_vector_layers(const std::string& east_path,
                                                   const std::string& east,
                                                   const std::string& north_path,
                                                   const std::string& north, const Grid& grid,
                                                   const LoadOptions& options) {
  using namespace detail;
  const Ranks& ranks = ranks_of(grid);
  const netcdf::LayerChoice a = netcdf::layers_in(east_path, east, 1, options, ranks),
                            b = netcdf::layers_in(north_path, north, 1, options, ranks);
  if (a.count != b.count) {
    fail(a.what, " has ", layer_count_text(a.count), ", but ", b.what, " has ",
         layer_count_text(b.count), "; give two components of one vector");
  }
  const ErasedState values = netcdf::load_each(a, ranks, [&](size_t k, ErasedState& state) {
    Shape<VectorField>::append(netcdf::load_components(east_path, east, north_path, north, grid,
                                                       a.options_for(k), b.options_for(k)),
                               state);
  });
  return typed<std::vector<VectorField>>(values, {a.count});
}

}  // namespace spin
