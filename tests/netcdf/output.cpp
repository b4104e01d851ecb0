#include <netcdf.h>
#include <sys/stat.h>

#include <filesystem>
#include <spin/io/netcdf.hpp>

#include "field/geometry.hpp"
#include "io/netcdf/dataset.hpp"
#include "io/replacement.hpp"
#include "processes.hpp"

using namespace spin;
using Times = std::vector<double>;
using Names = std::vector<std::string>;
namespace netcdf = detail::netcdf;
using spin::detail::File;
using spin::detail::Replacement;

namespace {

Field<double> frame(double t, const Grid& grid = Grid(12, 8)) {
  return sample(grid,
                [&](double x, double y, double z) { return t + z + 2 * x + 3 * y + x * y * z; });
}

const RunInfo heat{"u_t = lap(u)", {"u"}, "lirk4", 0.1};

struct Folder {
  [[nodiscard]] netcdf::Dataset open() const {
    return netcdf::Dataset(File(path, File::Access::read));
  }

  [[nodiscard]] Times times() const {
    const auto dataset = open();
    return dataset.read_axis(dataset.variables()[0]);
  }

  void run(const Times& at, const NetcdfOptions& options = {}, const RunInfo& info = heat) const {
    const NetcdfWriter writer(path, options);
    writer.begin(info);
    for (const double t : at) writer(t, frame(t));
  }

  TemporaryFolder folder;
  std::string path = folder / "run.nc";
};

}  // namespace

TEST_CASE_FIXTURE(Folder, "save and load return real and complex fields on their own grids") {
  for (const Grid& grid : {Grid(8), Grid(14, 22), Grid(62, 36), Grid(250, 98)}) {
    const auto torn = sample(grid, [](double lambda, double theta) { return lambda + theta; });
    save_netcdf(path, torn);
    CHECK(load_netcdf(path).grid() == grid);
    CHECK(same_bits(load_netcdf<double>(path), torn));
    CHECK(same_bits(load_netcdf<Z>(path), Field<Z>(torn)));

    const auto wave = torn + Z(0, 1) * frame(1, grid);
    save_netcdf(path, wave, "ψ");
    CHECK(same_bits(load_netcdf<Z>(path, "ψ", grid), wave));
    CHECK(same_bits(load_netcdf(path, "ψ_real"), torn));
    CHECK(distance(load_netcdf<Z>(path, "ψ", Grid(20)), resample(wave, Grid(20))) < 1e-13);
    CHECK_FAILS("is complex; use load_netcdf<std::complex<double>>", load_netcdf(path, "ψ"));
  }
  CHECK(names_in(folder) == Names{"run.nc"});
}

TEST_CASE_FIXTURE(Folder, "each format version stays readable and a newer one is refused") {
  SUBCASE("1") { write_file(path, read_file(SPIN_TEST_DATA "/output_v1.nc")); }
  SUBCASE("2") { write_file(path, read_file(SPIN_TEST_DATA "/output_v2.nc")); }
  CHECK(times() == Times{0, 0.5});
  CHECK(distance(load_netcdf(path, "u", NetcdfFrame{0}), frame(0)) < 1e-14);
  run({1}, {.append = true});
  CHECK(distance(load_netcdf(path, "u", NetcdfFrame{1}), frame(0.5)) < 1e-14);
  CHECK(same_bits(load_netcdf(path), frame(1)));

  std::string bytes = read_file(path);
  bytes[bytes.find("spin_format_version") + 20 + 11] = 4;  // past the name, type and count
  write_file(path, bytes);
  CHECK_FAILS("has format version 4, from spin 1.0.0", load_netcdf(path));
  CHECK_FAILS("has format version 4", run({}, {.append = true}));
}

TEST_CASE_FIXTURE(Folder, "copies of a writer share a file and name the unknowns by default") {
  const NetcdfWriter writer(path);
  const std::function<void(double, const std::array<Field<double>, 4>&)> copy = writer;
  writer(0, std::array{frame(0), frame(1), frame(2), frame(3)});
  copy(1, {frame(4), frame(5), frame(6), frame(7)});
  CHECK(times() == Times{0, 1});
  CHECK(same_bits(load_netcdf(path, "v", NetcdfFrame{0}), frame(1)));
  CHECK(same_bits(load_netcdf(path, "u3"), frame(7)));
  CHECK(!open().words(NC_GLOBAL, "equation"));
  CHECK_FAILS("holds u, v, w, u3 on Grid(12, 8), but this frame has u on", writer(2, frame(0)));
}

TEST_CASE_FIXTURE(Folder, "a writer records its run and refuses frames of another") {
  const NetcdfWriter writer(path);
  const RunInfo adaptive{"u_t = lap(u)", {"u"}, "lirk4", 0, 1e-6};
  for (const double t : {0.0, 1.0, 1.0}) {
    writer.begin(adaptive);
    writer(t, frame(t));
  }
  CHECK(open().numbers(NC_GLOBAL, "tolerance") == Times{1e-6});
  CHECK(open().numbers(NC_GLOBAL, "dt").empty());
  CHECK_FAILS("t = 0 cannot follow the one at t = 1", writer(0, frame(0)));
  CHECK_FAILS("the time nan", writer(NAN, frame(0)));
  CHECK_FAILS("this frame has u on Grid(8)", writer(2, Field<double>()));
  CHECK_FAILS("has 2 fields, but the unknowns are u", writer(2, std::array{frame(0), frame(1)}));
  CHECK_FAILS("not of \"u_t = u\"", writer.begin({"u_t = u", {"u"}}));
  CHECK(times() == Times{0, 1});
}

TEST_CASE_FIXTURE(Folder, "names that are not legal or that clash are refused") {
  for (const char* name : {"", "2u", "a/b", "u v", "_u"}) {
    CHECK_FAILS("cannot name a NetCDF variable", save_netcdf(path, frame(0), name));
  }
  CHECK_FAILS("in UTF-8", save_netcdf(path, frame(0), "\xff"));
  CHECK_FAILS("\"lat\" clashes", save_netcdf(path, frame(0), "lat"));
  CHECK_FAILS("\"time\" clashes", NetcdfWriter(path).begin({"", {"u", "time"}}));
  CHECK_FAILS("\"a\" clashes", NetcdfWriter(path).begin({"", {"a", "a"}}));
  CHECK(names_in(folder).empty());
}

TEST_CASE_FIXTURE(Folder, "paths are local files whatever they look like") {
  for (const std::string& url : {"file://" + path, "[log]file://" + path + "#mode=nczarr,file"}) {
    CHECK_FAILS("is a URL", load_netcdf(url));
    CHECK_FAILS("is a URL", save_netcdf(url, frame(0)));
    CHECK_FAILS("is a URL", NetcdfWriter(url));
  }
  const Names odd{" %s%n $(x).nc ", "a#mode=nczarr,file", "back\\slash.nc", "file:u.nc"};
  const auto previous = std::filesystem::current_path();
  std::filesystem::current_path(folder / "");
  for (const std::string& name : odd) {
    save_netcdf(name, frame(1));
    CHECK(same_bits(load_netcdf(name), frame(1)));
  }
  std::filesystem::current_path(previous);
  CHECK(names_in(folder) == odd);
}

TEST_CASE_FIXTURE(Folder, "paths that cannot be used fail at once") {
  CHECK_FAILS("does not exist; create it", NetcdfWriter(folder / "absent/run.nc"));
  CHECK_FAILS("is a folder", NetcdfWriter(folder / ""));
  CHECK_FAILS("the path is empty", NetcdfWriter(""));
  CHECK_FAILS("NUL", NetcdfWriter(path + '\0' + "x"));
  CHECK_FAILS("too long", NetcdfWriter(folder / std::string(255, 'a')).begin(heat));
  CHECK_FAILS("does not exist", load_netcdf(path));
  CHECK_FAILS("is a folder", load_netcdf(folder / ""));
  REQUIRE(mkfifo(path.c_str(), 0600) == 0);
  CHECK_FAILS("is a device, pipe or socket", load_netcdf(path));
  CHECK_FAILS("is a device, pipe or socket", save_netcdf(path, frame(0)));
}

TEST_CASE_FIXTURE(Folder, "replacing a file keeps its permissions and the links to it") {
  namespace fs = std::filesystem;
  fs::create_symlink("run.nc", folder / "link.nc");
  save_netcdf(folder / "link.nc", frame(0));
  fs::permissions(path, fs::perms::owner_read | fs::perms::owner_write);
  save_netcdf(folder / "link.nc", frame(1));
  CHECK(same_bits(load_netcdf(path), frame(1)));
  CHECK(fs::status(path).permissions() == (fs::perms::owner_read | fs::perms::owner_write));
}

TEST_CASE_FIXTURE(Folder, "an existing file outlives everything short of a complete frame") {
  run({0});
  const std::string before = read_file(path);
  run({});
  for (const std::size_t limit : {std::size_t{50}, before.size() - 600, before.size() - 200}) {
    CHECK(contains(error_with_file_limit(limit, [&] { run({1}); }), "File too large"));
    CHECK(
        contains(error_with_file_limit(limit, [&] { save_netcdf(path, frame(1)); }), "too large"));
  }
  CHECK(read_file(path) == before);
  CHECK(names_in(folder) == Names{"run.nc"});
}

TEST_CASE_FIXTURE(Folder, "a frame that does not fit on the disk is not counted") {
  run({0, 1});
  const auto limit = read_file(path).size() + 200;
  CHECK(contains(error_with_file_limit(limit, [&] { run({0, 1, 2}); }), "File too large"));
  CHECK(times() == Times{0, 1});
  run({2}, {.append = true});
  CHECK(same_bits(load_netcdf(path), frame(2)));
}

TEST_CASE_FIXTURE(Folder, "a resumed run loses no frame and repeats none") {
  run({0, 1, 2, 3, 4});
  const std::string whole = read_file(path);
  std::remove(path.c_str());
  run({0, 1, 2, 3}, {.append = true});
  run({1}, {.append = true});
  CHECK(times() == Times{0, 1, 2, 3});
  run({2, std::nextafter(3.0, 4.0), 4}, {.append = true});
  CHECK(times() == Times{0, 1, 2, 3, 4});

  NetcdfWriter(path, {.append = true})(1, frame(7));
  CHECK(same_bits(load_netcdf(path, "u", NetcdfFrame{1}), frame(7)));
  run({1, 3}, {.append = true});
  CHECK(read_file(path) == whole);

  write_file(path, "");
  run({5}, {.append = true});
  CHECK(times() == Times{5});
}

TEST_CASE_FIXTURE(Folder, "appending names what differs and leaves the file alone") {
  run({0, 1});
  const std::string before = read_file(path);
  const NetcdfWriter writer(path, {.append = true});
  CHECK_FAILS("its grid is Grid(12, 8), but this run's is Grid(8, 8)", writer(2, Field<double>()));
  CHECK_FAILS("variables are u, but this run's are u_real, u_imag", writer(2, Field<Z>(frame(2))));
  CHECK_FAILS("equation is \"u_t = lap(u)\", but this run's is \"u_t = u\"",
              writer.begin({"u_t = u", {"u"}}));
  CHECK_FAILS("none at t = 0.5", writer(0.5, frame(0.5)));
  CHECK(read_file(path) == before);

  const Warnings warnings;
  run({2, 3}, {.append = true}, {heat.equation, {"u"}, "lirk4", 0.05});
  CHECK(warnings.messages.size() == 1);
  write_file(path, before.substr(0, before.size() - 1));
  CHECK_FAILS("is truncated", writer(2, frame(2)));
  write_file(path, "notes that must not be lost");
  CHECK_FAILS("is not a NetCDF file", writer(2, frame(2)));
}

TEST_CASE_FIXTURE(Folder, "a killed writer leaves only whole frames") {
  const Grid grid(64);
  for (int round = 0; round < 30; ++round) {
    // Each round replaces the frames of the one before with other values, and then adds more.
    kill_during(round * 7 % 30 * 150, [&](const auto& ready) {
      const NetcdfWriter writer(path, {.append = true});
      for (int t = 0;; ++t) {
        writer(t, Field<double>(grid, 1000 * round + t));
        ready();
      }
    });
    const Times found = times();
    REQUIRE(!found.empty());
    for (int t = 0; t < static_cast<int>(found.size()); ++t) {
      const auto u = load_netcdf(path, "u", NetcdfFrame{t});
      CHECK(found[t] == t);
      CHECK(same_bits(u, Field<double>(grid, u.values()[0])));
      CHECK(std::fmod(u.values()[0] - t, 1000) == 0);
    }
  }
  CHECK(names_in(folder) == Names{"run.nc"});
}

TEST_CASE_FIXTURE(Folder, "output is the same file on any number of ranks and they fail together") {
  run({0, 1});
  const std::string serial = read_file(path);
  for (const std::size_t count : {2, 5}) {
    const auto errors = on_ranks(count, [&](const SharedRanks& ranks) {
      const Grid grid = detail::make_grid(12, 8, ranks), finer = detail::make_grid(40, 30, ranks);
      const NetcdfWriter writer(path);
      RunInfo info = heat;
      info.is_first_rank = ranks->rank() == 0;
      writer.begin(info);
      for (const double t : {0.0, 1.0}) writer(t, frame(t, grid));
      CHECK(same_bits(load_netcdf(path, grid), frame(1, grid)));
      CHECK(distance(load_netcdf<Z>(path, finer), frame(1, finer)) < 1e-13);
      CHECK_FAILS("cannot follow", writer(0, frame(0, grid)));
      CHECK_FAILS("has no variable", load_netcdf(path, "v", grid));
      save_netcdf(folder / "absent/u.nc", frame(0, grid));
    });
    for (const auto& error : errors) CHECK_MESSAGE(contains(error, "create it"), error);
    CHECK(read_file(path) == serial);
  }
}

TEST_CASE_FIXTURE(Folder, "a variable of 4 GiB or more selects CDF-5") {
  for (const std::size_t bytes : {0xfffffff8UL, 0x100000000UL}) {
    Replacement replacement(spin::detail::require_writable(path), Replacement::Kind::durable);
    netcdf::Dataset dataset(replacement.file(), bytes);
    dataset.end_definitions();
    dataset.finish();
    replacement.commit();
    CHECK(read_file(path)[3] == (bytes >> 32U == 0 ? 2 : 5));
  }
}
