// save_png. libpng's simplified interface keeps its messages in the image, and prints none.
#include <png.h>

#include <memory>
#include <optional>

#include "io/picture/figure.hpp"
#include "io/picture/strokes.hpp"
#include "io/replacement.hpp"
#include "support/message.hpp"

namespace spin {
namespace {

using namespace detail;
using namespace detail::picture;

std::vector<std::byte> encode(const Image& image) {
  static_assert(sizeof(Pixel) == 3);
  png_image png{};
  const std::unique_ptr<png_image, void (*)(png_image*)> release(&png, png_image_free);
  png.version = PNG_IMAGE_VERSION;
  png.width = static_cast<png_uint_32>(image.box.width);
  png.height = static_cast<png_uint_32>(image.box.height);
  png.format = PNG_FORMAT_RGB;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
  std::vector<std::byte> bytes(size);
  if (!png_image_write_to_memory(&png, bytes.data(), &size, 0, image.pixels.data(), 0, nullptr)) {
    fail("libpng could not encode a picture of width ", image.box.width, ": ", png.message,
         "; try a smaller width");
  }
  bytes.resize(size);
  return bytes;
}

void save(const std::string& path, const Values& values, const VectorField* vectors,
          const PictureOptions& options) {
  require_whole(values.grid, "save_png");
  const Figure figure(options);
  std::optional<Destination> destination;
  if (!is_stream(path)) destination = require_writable(path);
  Raster raster = rasterise(values, figure.view());
  if (vectors != nullptr) add_strokes(raster, *vectors, figure.view(), options.strokes);
  const Scale scale = choose_scale(options, raster.extent, values.parts == 2);
  const std::vector<std::byte> bytes = encode(figure.draw(raster, scale));
  if (!destination) return write_to_stream(path, bytes);
  Replacement replacement(*destination, Replacement::Kind::quick);
  replacement.file().write(0, bytes);
  replacement.commit();
}

}  // namespace

void save_png(const std::string& path, const Field<double>& field, const PictureOptions& options) {
  save(path, *shared_values(field), nullptr, options);
}

void save_png(const std::string& path, const Field<std::complex<double>>& field,
              const PictureOptions& options) {
  save(path, *shared_values(field), nullptr, options);
}

void save_png(const std::string& path, const Field<double>& field, const VectorField& vectors,
              const PictureOptions& options) {
  save(path, *shared_values(field), &vectors, options);
}

void save_png(const std::string& path, const VectorField& vectors, const PictureOptions& options) {
  save_png(path, abs(vectors), vectors, options);
}

}  // namespace spin
