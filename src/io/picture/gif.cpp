#include "io/picture/gif.hpp"

#include <gif_lib.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <new>

#include "support/message.hpp"

namespace spin::detail::picture {
namespace {

using Indices = std::vector<std::uint8_t>;

constexpr std::uint8_t transparent = Palette::size;
constexpr std::byte trailer{0x3b};

/// giflib, writing to memory. It starts with the header and the palette.
class Encoder {
 public:
  Encoder(Box box, const Palette& palette) : box_(box) {
    int error = 0;
    gif_.reset(EGifOpen(&bytes_, receive, &error));
    if (!gif_) throw std::bad_alloc();
    std::array<GifColorType, 256> colours{};
    std::transform(palette.colours().begin(), palette.colours().end(), colours.begin(),
                   [](Pixel p) { return GifColorType{p[0], p[1], p[2]}; });
    const ColorMapObject map{colours.size(), 8, false, colours.data()};
    EGifSetGifVersion(gif_.get(), true);
    check(EGifPutScreenDesc(gif_.get(), box.width, box.height, 8, transparent, &map));
  }

  Encoder(const Encoder&) = delete;
  Encoder& operator=(const Encoder&) = delete;

  [[nodiscard]] Bytes bytes() const { return bytes_; }

  void loop_for_ever() {
    constexpr std::array<GifByteType, 3> repeats{1, 0, 0};
    check(EGifPutExtensionLeader(gif_.get(), APPLICATION_EXT_FUNC_CODE));
    check(EGifPutExtensionBlock(gif_.get(), 11, "NETSCAPE2.0"));
    check(EGifPutExtensionBlock(gif_.get(), repeats.size(), repeats.data()));
    check(EGifPutExtensionTrailer(gif_.get()));
  }

  void add_comment(const std::string& words) { check(EGifPutComment(gif_.get(), words.c_str())); }

  void add_frame(Indices indices, int hundredths) {
    const GraphicsControlBlock control{DISPOSE_DO_NOT, false, hundredths, transparent};
    std::array<GifByteType, 4> packed{};
    EGifGCBToExtension(&control, packed.data());
    check(EGifPutExtension(gif_.get(), GRAPHICS_EXT_FUNC_CODE, packed.size(), packed.data()));
    check(EGifPutImageDesc(gif_.get(), 0, 0, box_.width, box_.height, false, nullptr));
    check(EGifPutLine(gif_.get(), indices.data(), static_cast<int>(indices.size())));
  }

 private:
  struct Close {
    void operator()(GifFileType* gif) const { EGifCloseFile(gif, nullptr); }
  };

  static int receive(GifFileType* gif, const GifByteType* data, int count) noexcept {
    try {
      auto& bytes = *static_cast<std::vector<std::byte>*>(gif->UserData);
      const Bytes more = std::as_bytes(std::span(data, static_cast<std::size_t>(count)));
      bytes.insert(bytes.end(), more.begin(), more.end());
      return count;
    } catch (const std::bad_alloc&) {
      return 0;
    }
  }

  void check(int result) const {
    if (result != GIF_ERROR) return;
    const char* reason = GifErrorString(gif_->Error);
    fail("giflib could not encode a frame of width ", box_.width, ": ",
         reason != nullptr ? reason : "no reason given", "; try a smaller width");
  }

  Box box_;
  std::vector<std::byte> bytes_;  // outlives gif_, which writes as it closes
  std::unique_ptr<GifFileType, Close> gif_;
};

/// Makes long runs of unchanged pixels transparent. Short ones would compress worse that way.
Indices changes(const Indices& before, Indices after) {
  constexpr std::ptrdiff_t shortest_run = 16;
  auto old = before.begin();
  for (auto run = after.begin(); old != before.end();) {
    const auto [old_end, end] = std::mismatch(old, before.end(), run);
    if (end - run >= shortest_run) std::fill(run, end, transparent);
    if (old_end == before.end()) break;
    old = old_end + 1;
    run = end + 1;
  }
  return after;
}

}  // namespace

Gif::Gif(const Destination& destination, Palette palette, double seconds_per_frame,
         std::string comment)
    : replacement_(destination, Replacement::Kind::quick),
      palette_(std::move(palette)),
      hundredths_(static_cast<int>(std::lround(100 * seconds_per_frame))),
      comment_(std::move(comment)) {}

void Gif::append(const Image& image) {
  Indices indices = palette_.indices(image);
  Encoder encoder(image.box, palette_);
  const bool is_first = size_ == 0;
  const std::size_t skipped = is_first ? 0 : encoder.bytes().size();
  if (is_first) encoder.loop_for_ever();
  if (is_first && !comment_.empty()) encoder.add_comment(comment_);
  encoder.add_frame(changes(shown_, indices), hundredths_);

  // The first new byte replaces the old trailer. It goes last, and until then readers stop there.
  const Bytes added = encoder.bytes().subspan(skipped);
  const std::size_t start = is_first ? 0 : size_ - 1;
  const File& file = replacement_.file();
  try {
    file.write(start + 1, added.subspan(1));
    file.write(start + added.size(), std::array{trailer});
    file.flush();
    file.write(start, added.first(1));
  } catch (const Error&) {
    try {
      file.resize(size_);
    } catch (const Error&) {
      // Readers ignore what follows the trailer, and the first error is the one to report.
    }
    throw;
  }
  size_ = start + added.size() + 1;
  shown_ = std::move(indices);
}

}  // namespace spin::detail::picture
