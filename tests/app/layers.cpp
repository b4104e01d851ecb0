// Programs whose states have layers.
#include <filesystem>
#include <spin/app.hpp>

#include "app/program.hpp"
#include "support/helpers.hpp"

using namespace spin::symbols;
using Words = std::vector<std::string>;
using Layers = std::vector<spin::Field<double>>;

namespace {

// Layer k is k + z.
Layers ramp(const spin::Grid& grid, int count) {
  Layers layers;
  for (int k = 0; k < count; ++k) layers.push_back(sample(grid, k + z));
  return layers;
}

struct Programs {
  // As run_app does, but errors are thrown. The results go to the folder `out`.
  void run(const std::string& out, Words words, const std::function<void(spin::App&)>& model) {
    words.insert(words.begin(), {"a", "--out", folder / out, "--frame-interval", "0.25"});
    std::vector<const char*> argv;
    for (const std::string& word : words) argv.push_back(word.c_str());
    spin::detail::app::Program program(static_cast<int>(argv.size()), argv.data(), defaults,
                                       spin::detail::single_rank());
    spin::App app(program);
    model(app);
  }

  // It has parameters whose names are close to the common flag's.
  Layers decay(const std::string& out, const Words& words) {
    Layers last;
    run(out, words, [&](spin::App& app) {
      const int count = app.integer("layers", 3, "");
      static_cast<void>(app.integer("layer", 7, ""));
      last = app.solve(u_t = lap(u) - u, [&](const spin::Grid& grid) {
        ++starts;
        return ramp(grid, count);
      });
    });
    return last;
  }

  [[nodiscard]] bool are_same(const std::string& a, const std::string& b) const {
    return std::filesystem::exists(folder / a) && read_file(folder / a) == read_file(folder / b);
  }

  spin::AppDefaults defaults{
      .name = "a", .n = 8, .options = {.t_end = 1, .dt = 0.05}, .picture = {.width = 200}};
  TemporaryFolder folder;
  int starts = 0;
};

}  // namespace

TEST_CASE_FIXTURE(Programs, "a run with layers writes them all, and resumes") {
  const Layers whole = decay("whole", {"--netcdf", "--html", "--movie"});
  CHECK(starts == 1);
  REQUIRE(whole.size() == 3);
  CHECK(std::abs(mean(whole[2]) - 2 * std::exp(-1.0)) < 1e-4);
  CHECK(same_bits(spin::load_netcdf_layers(folder / "whole/a.nc").at(2), whole[2]));

  decay("parts", {"--netcdf", "--html", "--resume", "--t-end", "0.5"});
  const Layers resumed = decay("parts", {"--netcdf", "--html", "--resume"});
  CHECK(same_bits(resumed.at(1), whole[1]));
  CHECK(are_same("parts/a.nc", "whole/a.nc"));
  CHECK(are_same("parts/a.html", "whole/a.html"));
  CHECK_FAILS("layers", decay("parts", {"--resume", "--layers", "2"}));
}

TEST_CASE_FIXTURE(Programs, "a run starts from all the layers of a file") {
  const std::string path = folder / "start.nc";
  Layers given = ramp(spin::Grid(16), 3);
  std::swap(given[0], given[2]);
  save_netcdf(path, given);
  CHECK(distance(decay("a", {"--start", path, "--t-end", "0"}).at(0), ramp(spin::Grid(8), 3)[2]) <
        1e-13);
  CHECK_FAILS("u has 2 layers in this run, but --start gives it 3",
              decay("a", {"--start", path, "--layers", "2"}));
  CHECK_FAILS("do not --select", decay("a", {"--start", path, "--select", "layer=0"}));

  run("a", {"--start", path, "--select", "layer=1", "--t-end", "0"}, [](spin::App& app) {
    CHECK(std::abs(mean(app.solve(u_t = lap(u), sample(app.grid(), z))) - 1) < 1e-13);
  });
}

TEST_CASE_FIXTURE(Programs, "the layer in the pictures is chosen, and checked before the run") {
  decay("first", {"--movie", "--t-end", "0", "--layer", "2"});
  decay("flag", {"--movie", "--t-end", "0", "--layer", "2", "--show-layer", "2"});
  defaults.layer = -1;
  decay("default", {"--movie", "--t-end", "0", "--layer", "2"});
  for (const std::string file : {"/a_t0.png", "/a.gif"}) {
    CHECK(are_same("flag" + file, "default" + file));
    CHECK(!are_same("flag" + file, "first" + file));
  }
  CHECK_FAILS("--show-layer 3 is out of range, since u has 3 layers",
              decay("bad", {"--show-layer", "3"}));
  CHECK(std::filesystem::is_empty(folder / "bad"));
  CHECK_FAILS("layers", decay("bad", {"--layers", "0"}));
}

TEST_CASE_FIXTURE(Programs, "a start with layers can be given directly, beside one without") {
  run("a", {"--netcdf", "--html"}, [](spin::App& app) {
    const auto [many, one] = app.solve(spin::System{u_t = lap(u) + v, v_t = 0 * lap(v)},
                                       std::tuple{ramp(app.grid(), 2), sample(app.grid(), 1 + z)});
    CHECK(std::abs(mean(many.at(1)) - 2) < 1e-10);
  });
  CHECK(spin::load_netcdf_layers(folder / "a/a.nc", "u").size() == 2);
}

TEST_CASE_FIXTURE(Programs, "a result with no time can have layers") {
  run("a", {"--netcdf", "--html", "--show-layer=1"}, [](spin::App& app) {
    app.save(ramp(app.grid(), 2));
    CHECK_FAILS("u has an empty list of layers", app.save(Layers()));
  });
  CHECK(spin::load_netcdf_layers(folder / "a/a.nc").size() == 2);
  CHECK(std::filesystem::exists(folder / "a/a.png"));
}

TEST_CASE_FIXTURE(Programs, "a program's own show_layer takes the place of the common flag") {
  write_file(folder / "a.toml", "show_layer = 2.5");
  for (const Words& words : {Words{"--show-layer", "2.5"}, Words{"--config", folder / "a.toml"}}) {
    run("a", words, [](spin::App& app) {
      CHECK(app.parameter("show_layer", 0, "") == 2.5);
      CHECK_FAILS("already a flag", app.parameter("show_layer", 0, ""));
      app.save(sample(app.grid(), z));
    });
  }
}
