// save_png. libpng's simplified interface keeps its messages in the image, and prints none.
#include <png.h>
#include <zlib.h>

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

// The simplified interface writes no text, so its chunk goes in before the last one.
void add_comment(std::vector<std::byte>& png, const std::string& comment) {
  constexpr std::ptrdiff_t last_chunk = 12;
  std::string chunk =
      text(std::string_view("....iTXtComment\0\0\0\0\0", 20), comment.c_str(), "....");
  const auto first = reinterpret_cast<png_bytep>(chunk.data());
  png_save_uint_32(first, static_cast<png_uint_32>(chunk.size() - 12));
  png_save_uint_32(first + chunk.size() - 4,
                   static_cast<png_uint_32>(crc32_z(0, first + 4, chunk.size() - 8)));
  const Bytes bytes = std::as_bytes(std::span(chunk));
  png.insert(png.end() - last_chunk, bytes.begin(), bytes.end());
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
  std::vector<std::byte> bytes = encode(figure.draw(raster, scale));
  if (!options.comment.empty()) add_comment(bytes, options.comment);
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
