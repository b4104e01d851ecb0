#include <set>

#include "picture/decode.hpp"

namespace {

/// The rows above the globe.
Picture heading(const std::string& title) {
  Chart chart = chart_of(spin::Field<double>(), {.title = title, .width = 256});
  chart.height = chart.plot_y.first - 3;
  chart.pixels.resize(static_cast<std::size_t>(chart.height) * chart.width);
  return chart;
}

}  // namespace

TEST_CASE("a title is drawn with smooth edges, and the right way up") {
  const Picture picture = heading("TTTT");
  CHECK(std::set(picture.pixels.begin(), picture.pixels.end()).size() > 10);
  std::vector<int> ink;  // in each row that has any
  for (int y = 0; y < picture.height; ++y) {
    int sum = 0;
    for (int x = 0; x < picture.width; ++x) sum += 255 - picture.at(x, y)[0];
    if (sum > 0) ink.push_back(sum);
  }
  REQUIRE(ink.size() > 4);
  CHECK(ink.front() + ink[1] > 4 * ink.back());
}

TEST_CASE("each character has a shape of its own") {
  std::vector<std::string> characters{"π", "λ", "θ", "Δ", "ε", "−", "ö", "²", "\xff"};
  for (char c = ' '; c <= '~'; ++c) characters.emplace_back(1, c);
  std::set<std::vector<Rgb>> shapes;
  for (const std::string& character : characters) shapes.insert(heading(character).pixels);
  CHECK(shapes.size() == characters.size());
}

TEST_CASE("odd titles degrade gracefully") {
  const Picture unknown = heading("a\ufffd");
  for (const char* title : {"a漢", "a\xff", "a\xe2\x88", "a\x80"}) CHECK(heading(title) == unknown);
  CHECK(heading("a\nb") == heading("a b"));
  CHECK(heading("%s%n") != heading("%s"));

  const Picture cut = heading(std::string(100000, 'W'));
  CHECK(cut == heading(std::string(500, 'W')));
  CHECK(cut.down(1).size() < 0);
  CHECK(cut.down(cut.width - 2).size() < 0);
}
