// HtmlWriter's file. tests/page has what a browser makes of it.
#include <zlib.h>

#include <filesystem>

#include "support/problems.hpp"

using spin::HtmlWriter;

namespace {

using Times = std::vector<double>;

// Of the frames that are whole.
Times times_in(const std::string& path) {
  const std::string html = read_file(path);
  Times times;
  for (std::size_t at = 0; (at = html.find("\">{\"t\":", at + 1)) != std::string::npos;) {
    if (html.find("</script>", at) != std::string::npos)
      times.push_back(std::stod(html.substr(at + 7, 30)));
  }
  return times;
}

// The last plane in a page, by the description in docs/pictures.md.
Field<double> last_plane(const std::string& path) {
  const std::string html = read_file(path),
                    digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const auto after = [&](const std::string& key) { return html.rfind(key) + key.size(); };
  const double low = std::stod(html.substr(after("\"low\":"), 30)),
               high = std::stod(html.substr(after("\"high\":"), 30));
  const int n = std::stoi(html.substr(after("\"n\":"), 10)), size = n * (n / 2 + 1);
  std::vector<Bytef> packed, bytes(2 * size);
  for (std::size_t at = after("\"data\":\""), bits = 0, count = 0; digits.find(html[at]) < 64;
       ++at) {
    bits = bits << 6U | digits.find(html[at]);
    if ((count += 6) >= 8) packed.push_back(static_cast<Bytef>(bits >> (count -= 8)));
  }
  uLongf length = bytes.size();
  REQUIRE(uncompress(bytes.data(), &length, packed.data(), packed.size()) == Z_OK);
  std::vector<int> levels(size);
  std::vector<double> values;
  const auto level = [&](int p, int q) { return p < 0 || q < 0 ? 0 : levels[p * n + q]; };
  for (int at = 0; at < size; ++at) {
    const int code = bytes[at] + 256 * bytes[size + at], p = at / n, q = at % n;
    levels[at] = (code % 2 == 0 ? code / 2 : -(code + 1) / 2) + level(p, q - 1) + level(p - 1, q) -
                 level(p - 1, q - 1);
    values.push_back(low + (high - low) * levels[at] / 4095);
  }
  return {Grid(n), values};
}

const spin::RunInfo heat{
    .equation = "u_t = lap(u)", .unknowns = {"u"}, .scheme = "lirk4", .parameters = {{"a", 0.5}}};

void write_page(const std::string& path, const Times& times, const spin::HtmlOptions& options = {},
                const spin::RunInfo& run = heat) {
  const HtmlWriter page(path, options);
  page.begin(run);
  for (const double time : times) page(time, sample(Grid(8), time + x * y));
}

}  // namespace

TEST_CASE("a page holds its fields to half a level, at any scale") {
  const TemporaryFolder folder;
  for (const auto& [offset, scale] :
       {std::pair{0.0, 1.0}, {0, 1e200}, {0, 1e-200}, {1, 1e-9}, {3, 0}}) {
    for (const Grid& grid : {Grid(32), Grid(600, 40)}) {
      const auto formula = offset + scale * sin(3 * x + y * z);
      HtmlWriter(folder / "a.html")(0, sample(grid, formula));
      const Field<double> found = last_plane(folder / "a.html");
      CHECK(found.grid().n() == (grid.n() == 32 ? 128 : 512));
      CHECK(distance(found, sample(found.grid(), formula)) <=
            1.001 * scale / 4095 + 1e-14 * offset);
    }
  }
}

TEST_CASE("a page stays within its limit, with even frames and the latest") {
  const TemporaryFolder folder;
  const std::string path = folder / "a.html";
  const auto rough = random_field(Grid(64), 0.25, 1);
  std::optional<HtmlWriter> page;
  for (int i = 0; i < 150; ++i) {
    if (i % 37 == 0) page.emplace(path, spin::HtmlOptions{.append = true, .megabytes = 0.2});
    (*page)(i, rough);
    REQUIRE(std::filesystem::file_size(path) < 200'000);
    const Times times = times_in(path);
    REQUIRE(times.back() == i);
    REQUIRE((times.size() == i + 1U || std::filesystem::file_size(path) > 100'000));
    for (std::size_t k = 0; k + 1 < times.size(); ++k)
      REQUIRE(times[k] == static_cast<double>(k) * times[1]);
  }
}

TEST_CASE("a page that is cut anywhere in a frame is continued") {
  const TemporaryFolder folder;
  const std::string path = folder / "a.html";
  write_page(path, {0, 1, 2, 3});
  const std::string whole = read_file(path);
  write_page(path, {0, 1, 2});
  const std::size_t end = read_file(path).size(), start = read_file(path).rfind("<script");
  for (std::size_t cut = start; cut <= end;
       cut += cut < start + 80 || cut + 20 > end ? 1 : (end - 20 - cut) / 2 + 1) {
    write_file(path, whole.substr(0, cut));
    write_page(path, {2, 3}, {.append = true});
    REQUIRE(read_file(path) == whole);
  }
  write_page(path, {1, 1.5}, {.append = true});
  CHECK(times_in(path) == Times{0, 1, 1.5});
  write_page(path, {7});
  CHECK(times_in(path) == Times{7});
}

TEST_CASE("a page of version 1 is continued") {
  const TemporaryFolder folder;
  write_file(folder / "a.html", read_file(SPIN_TEST_DATA "/page_v1.html"));
  CHECK(distance(last_plane(folder / "a.html"), sample(Grid(16), 1 + x * y)) < 2e-4);
  write_page(folder / "a.html", {2}, {.append = true});
  CHECK(times_in(folder / "a.html") == Times{0, 1, 2});
}

TEST_CASE("a page with layers has version 2, and is continued") {
  const TemporaryFolder folder;
  const std::string path = folder / "a.html";
  const auto add = [&](double time, std::size_t count) {
    const HtmlWriter page(path, {.append = true, .points = 16});
    page.begin(heat);
    std::vector<Field<double>> layers(count - 1, sample(Grid(8), z));
    layers.push_back(sample(Grid(8), time + x * y));
    page(time, layers);
  };
  SUBCASE("a new one") {
    for (const double time : {0, 1}) add(time, 2);
  }
  SUBCASE("a released one") { write_file(path, read_file(SPIN_TEST_DATA "/page_v2.html")); }
  CHECK(distance(last_plane(path), sample(Grid(16), 1 + x * y)) < 2e-4);
  add(2, 2);
  CHECK(times_in(path) == Times{0, 1, 2});
  CHECK(contains(read_file(path), "data-spin-page=\"2 "));
  CHECK_FAILS("other layers", add(3, 3));
  CHECK_FAILS("other layers", write_page(path, {3}, {.append = true}));
}

TEST_CASE("a page with many layers stays within its limit, or says what it needs") {
  const TemporaryFolder folder;
  const std::string path = folder / "a.html";
  const auto rough = random_field(Grid(32), 0.5, 1);
  const std::tuple state{std::vector(40, rough), std::vector(40, sample(Grid(32), grad(rough))),
                         std::vector(40, 1.0)};
  CHECK_FAILS("megabytes = 0.9 or more", HtmlWriter(path, {.megabytes = 0.2})(0, state));
  const HtmlWriter page(path, {.megabytes = 0.9});
  for (int i = 0; i < 16; ++i) {
    page(i, state);
    REQUIRE(std::filesystem::file_size(path) < 900'000);
  }
  CHECK(times_in(path).back() == 15);
  CHECK(times_in(path).size() >= 8);
}

TEST_CASE("a page refuses layers that it cannot show") {
  const TemporaryFolder folder;
  const std::string path = folder / "a.html";
  const auto f = sample(Grid(8), z);
  CHECK_FAILS("layer = 2 is out of range, since v has 2 layers",
              HtmlWriter(path, {.layer = 2})(0, std::tuple{1.0, std::vector{f, f}}));
  CHECK_FAILS("u has no layers", HtmlWriter(path, {.layer = 1})(0, f));
  CHECK_FAILS("v has an empty list", HtmlWriter(path)(0, std::tuple{f, std::vector<double>()}));
  CHECK(!std::filesystem::exists(path));
  const HtmlWriter page(path, {.layer = -2});
  page(0, std::vector{f, f});
  CHECK_FAILS("but 3 layers in this frame", page(1, std::vector{f, f, f}));
}

TEST_CASE("a page refuses what it cannot continue, and stays as it was") {
  const TemporaryFolder folder;
  const std::string path = folder / "a.html";
  write_page(path, {0});
  std::string before = read_file(path);
  spin::RunInfo other = heat;
  other.parameters = {{"a", 0.25}};
  CHECK_FAILS("other parameters", write_page(path, {1}, {.append = true}, other));
  CHECK_FAILS("megabytes = 0", write_page(path, {1}, {.megabytes = 0}));
  CHECK_FAILS("points = 8", write_page(path, {1}, {.points = 8}));
  CHECK_FAILS("unknown = 1", write_page(path, {1}, {.unknown = 1}));
  CHECK_FAILS("finite", write_page(path, {}, {.picture = {.min = NAN}}));
  CHECK_FAILS("no room", write_page(path, {1}, {.picture = {.title = std::string(1 << 24, 'a')}}));
  CHECK_FAILS("does not exist", write_page(folder / "absent/a.html", {}));
  CHECK(read_file(path) == before);

  write_file(path, before.replace(before.find("data-spin-page=\"1") + 16, 1, "3"));
  CHECK_FAILS("newer", write_page(path, {1}, {.append = true}));
  write_file(path, "my notes");
  CHECK_FAILS("not a page", write_page(path, {1}, {.append = true}));
  CHECK(read_file(path) == "my notes");
}

TEST_CASE("parameters are recorded, and a run with others is not continued") {
  const TemporaryFolder folder;
  const auto solver_with = [](std::vector<spin::Parameter> parameters) {
    return Solver(u_t = lap(u), sample(Grid(8), z),
                  {.dt = 0.1, .parameters = std::move(parameters)});
  };
  const auto append = [&](std::vector<spin::Parameter> parameters) {
    solver_with(std::move(parameters))
        .advance_to(0, spin::every(1, spin::NetcdfWriter(folder / "a.nc", {.append = true})));
  };
  append({{"a", 0.1}, {"case", "007"}});
  append({{"case", "007"}, {"a", 0.1}, {"later", 2}});
  CHECK_FAILS("its a is \"0.1\", but this run's is \"0.2\"", append({{"a", 0.2}}));
  CHECK_FAILS("its case is \"007\"", append({{"case", "7"}}));

  solver_with({{"a", 0.1}}).save_checkpoint(folder / "state");
  solver_with({{"a", 0.1}, {"later", 2}}).load_checkpoint(folder / "state");
  CHECK_FAILS("its parameter_a is \"0.1\"",
              solver_with({{"a", 0.2}}).load_checkpoint(folder / "state"));
  CHECK_FAILS("two parameters called a", solver_with({{"a", 1}, {"a", 2}}));
  CHECK_FAILS("cannot name a parameter", spin::Parameter("2 a", 1));
}
