// Reads pictures back with libpng and giflib, and finds the parts of them as a reader would.
#pragma once

#include <array>
#include <spin/io/picture.hpp>

#include "support/helpers.hpp"

using Rgb = std::array<int, 3>;

/// A run of pixels, from `first` up to but not including `end`.
struct Run {
  int first = 0, end = 0;

  [[nodiscard]] int size() const { return end - first; }
  [[nodiscard]] int middle() const { return (first + end) / 2; }
};

struct Picture {
  int width = 0, height = 0;
  std::vector<Rgb> pixels;

  [[nodiscard]] Rgb at(int x, int y) const { return pixels.at(y * width + x); }

  /// The longest run of a row or a column that is not white, less the outline at its ends.
  [[nodiscard]] Run across(int y) const;
  [[nodiscard]] Run down(int x) const;

  bool operator==(const Picture&) const = default;
};

/// A picture at most 1000 pixels wide, with its sphere and its colour bar located.
struct Chart : Picture {
  explicit Chart(Picture picture);

  /// The pixel on the sphere, for `right` and `up` from -1 to 1.
  [[nodiscard]] Rgb on_plot(double right, double up) const;

  /// The colour a fraction of the way up the (longest) bar.
  [[nodiscard]] Rgb on_bar(double place) const;

  /// How far up the bar the colour most like `colour` is, allowing for up to `shade` less light.
  [[nodiscard]] double place_of(Rgb colour, double shade = 0) const;

  [[nodiscard]] double read(double right, double up, double shade = 0) const {
    return place_of(on_plot(right, up), shade);
  }

  /// The bar and all that is to the right of it.
  [[nodiscard]] std::vector<Rgb> legend() const;

  Run plot_x, plot_y, bar_y;
  int bar_x = 0;
};

struct Animation {
  std::vector<Picture> frames;
  std::vector<int> hundredths;
  bool loops = false;
};

Picture read_png(const std::string& path);
Animation read_gif(const std::string& path);

/// Saves a PNG and reads it back.
template <class T>
Chart chart_of(const spin::Field<T>& field, const spin::PictureOptions& options) {
  const TemporaryFolder folder;
  spin::save_png(folder / "f.png", field, options);
  return Chart(read_png(folder / "f.png"));
}

/// CIE L*, from 0 to 100.
double lightness(Rgb colour);

/// The largest difference in any channel.
int difference(Rgb a, Rgb b);

/// ax + by + cz
inline spin::Field<double> linear(double a, double b, double c, int n = 8) {
  return spin::sample(spin::Grid(n),
                      [=](double x, double y, double z) { return a * x + b * y + c * z; });
}

/// How many entries the folder has.
long files_in(const TemporaryFolder& folder);

/// While it lives, this process can make no file longer than `bytes`, as if the disk were full.
class FileSizeLimit {
 public:
  explicit FileSizeLimit(std::size_t bytes);
  FileSizeLimit(const FileSizeLimit&) = delete;
  ~FileSizeLimit();

 private:
  std::size_t previous_;
  void (*handler_)(int);
};
