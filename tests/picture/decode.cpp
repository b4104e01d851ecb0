#include "picture/decode.hpp"

#include <gif_lib.h>
#include <png.h>
#include <sys/resource.h>

#include <cmath>
#include <csignal>
#include <filesystem>
#include <memory>

namespace {

Run longest_run(int size, const auto& pixel) {
  Run best;
  for (int first = 0, i = 0; i <= size; ++i) {
    if (i < size && pixel(i) != Rgb{255, 255, 255}) continue;
    if (i - first > best.size()) best = {first, i};
    first = i + 1;
  }
  return {best.first + 1, best.end - 1};
}

int pixel_in(Run run, double fraction) {
  return std::clamp(run.first + static_cast<int>(fraction * run.size()), run.first, run.end - 1);
}

std::size_t set_size_limit(std::size_t bytes) {
  rlimit limit{};
  getrlimit(RLIMIT_FSIZE, &limit);
  const std::size_t previous = limit.rlim_cur;
  limit.rlim_cur = bytes;
  setrlimit(RLIMIT_FSIZE, &limit);
  return previous;
}

}  // namespace

Run Picture::across(int y) const {
  return longest_run(width, [&](int x) { return at(x, y); });
}

Run Picture::down(int x) const {
  return longest_run(height, [&](int y) { return at(x, y); });
}

Chart::Chart(Picture picture) : Picture(std::move(picture)) {
  // Of these rows and columns, the shortest are those that no tick mark lengthens.
  const auto shorter = [](Run a, Run b) { return a.size() < b.size() ? a : b; };
  const int y = down(across(height / 2).middle()).middle();
  plot_x = shorter(across(y - 2), across(y + 2));
  plot_y = shorter(down(plot_x.middle() - 2), down(plot_x.middle() + 2));
  bar_x = plot_x.end + 3;
  while (down(bar_x).size() < plot_y.size() / 3) ++bar_x;
  bar_x += 2;
  bar_y = down(bar_x);
}

Rgb Chart::on_plot(double right, double up) const {
  return at(pixel_in(plot_x, (1 + right) / 2), pixel_in(plot_y, (1 - up) / 2));
}

Rgb Chart::on_bar(double place) const { return at(bar_x, pixel_in(bar_y, 1 - place)); }

double Chart::place_of(Rgb colour, double shade) const {
  double best = 0, least = INFINITY;
  for (int y = bar_y.first; y < bar_y.end; ++y) {
    const Rgb c = at(bar_x, y);
    const double ratio = 1.0 * (colour[0] + colour[1] + colour[2]) / (c[0] + c[1] + c[2]);
    const double light = std::clamp(ratio, 1 - shade, 1.0);
    const double error =
        std::hypot(light * c[0] - colour[0], light * c[1] - colour[1], light * c[2] - colour[2]);
    if (error >= least) continue;
    least = error;
    best = (bar_y.end - y - 0.5) / bar_y.size();
  }
  return best;
}

std::vector<Rgb> Chart::legend() const {
  std::vector<Rgb> part;
  for (int y = 0; y < height; ++y) {
    for (int x = bar_x; x < width; ++x) part.push_back(at(x, y));
  }
  return part;
}

Picture read_png(const std::string& path) {
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  REQUIRE(png_image_begin_read_from_file(&png, path.c_str()));
  png.format = PNG_FORMAT_RGB;
  std::vector<png_byte> bytes(PNG_IMAGE_SIZE(png));
  REQUIRE(png_image_finish_read(&png, nullptr, bytes.data(), 0, nullptr));
  Picture picture{static_cast<int>(png.width), static_cast<int>(png.height), {}};
  for (std::size_t i = 0; i < bytes.size(); i += 3) {
    picture.pixels.push_back({bytes[i], bytes[i + 1], bytes[i + 2]});
  }
  return picture;
}

Animation read_gif(const std::string& path) {
  const auto close = [](GifFileType* file) { DGifCloseFile(file, nullptr); };
  const std::unique_ptr<GifFileType, decltype(close)> gif(DGifOpenFileName(path.c_str(), nullptr));
  REQUIRE(gif != nullptr);
  REQUIRE(DGifSlurp(gif.get()) == GIF_OK);
  Animation animation;
  animation.loops = contains(read_file(path), std::string("NETSCAPE2.0\3\1\0\0", 15));
  Picture screen{gif->SWidth, gif->SHeight, {}};
  screen.pixels.resize(static_cast<std::size_t>(screen.width) * screen.height);
  for (int frame = 0; frame < gif->ImageCount; ++frame) {
    const SavedImage& image = gif->SavedImages[frame];
    GraphicsControlBlock control{};
    REQUIRE(DGifSavedExtensionToGCB(gif.get(), frame, &control) == GIF_OK);
    REQUIRE(image.ImageDesc.Width == screen.width);
    REQUIRE(image.ImageDesc.Height == screen.height);
    for (std::size_t i = 0; i < screen.pixels.size(); ++i) {
      if (image.RasterBits[i] == control.TransparentColor) continue;
      const GifColorType colour = gif->SColorMap->Colors[image.RasterBits[i]];
      screen.pixels[i] = {colour.Red, colour.Green, colour.Blue};
    }
    animation.frames.push_back(screen);
    animation.hundredths.push_back(control.DelayTime);
  }
  return animation;
}

double lightness(Rgb colour) {
  const auto light = [](int byte) {
    const double x = byte / 255.0;
    return x < 0.04045 ? x / 12.92 : std::pow((x + 0.055) / 1.055, 2.4);
  };
  const double y =
      0.2126 * light(colour[0]) + 0.7152 * light(colour[1]) + 0.0722 * light(colour[2]);
  return y > 0.008856 ? 116 * std::cbrt(y) - 16 : 903.3 * y;
}

int difference(Rgb a, Rgb b) {
  return std::max({std::abs(a[0] - b[0]), std::abs(a[1] - b[1]), std::abs(a[2] - b[2])});
}

long files_in(const TemporaryFolder& folder) {
  return std::distance(std::filesystem::directory_iterator(folder / ""), {});
}

FileSizeLimit::FileSizeLimit(std::size_t bytes)
    : previous_(set_size_limit(bytes)), handler_(std::signal(SIGXFSZ, SIG_IGN)) {}

FileSizeLimit::~FileSizeLimit() {
  set_size_limit(previous_);
  std::signal(SIGXFSZ, handler_);
}
