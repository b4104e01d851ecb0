#include "io/page/page_file.hpp"

#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "io/page/limits.hpp"
#include "io/writers.hpp"

namespace spin::detail::page {
namespace {

using std::size_t;

constexpr std::string_view viewer =
#include "viewer.inc"
    ;

// A page has the older version unless it needs the newer, so that older releases still continue it.
constexpr int plain_version = 1, layered_version = 2;
constexpr auto largest_page = static_cast<size_t>(1e6 * most_megabytes);
constexpr std::string_view run_tag = R"(<script type="application/json" data-spin-page=")",
                           frame_tag = R"(<script type="application/json" data-frame=")",
                           end_tag = "</script>";

// The last word in the run's tag. One is written over the other, which takes no room on the disk.
constexpr std::string_view live_mark = " live\">", done_mark = " done\">";
static_assert(live_mark.size() == done_mark.size());

std::string checksum_text(const std::string& words) {
  return text(crc32_z(0, reinterpret_cast<const Bytef*>(words.data()), words.size()));
}

// The words of the attribute that starts at `start`.
std::vector<std::string> attribute_at(const std::string& html, size_t start) {
  std::istringstream stream(html.substr(start, html.find('"', start) - start));
  std::vector<std::string> words(3);
  for (std::string& word : words) stream >> word;
  return words;
}

}  // namespace

PageFile::PageFile(Destination destination, const std::string& identity,
                   const std::string& run_json, bool has_layers, bool append, double limit)
    : destination_(std::move(destination)),
      head_(text(viewer, run_tag, has_layers ? layered_version : plain_version, " ",
                 checksum_text(identity), live_mark, run_json, end_tag, "\n")),
      limit_(limit) {
  if (static_cast<double>(head_.size()) > limit / 2)
    fail("the title and equation of ", destination_.label,
         " leave no room; give it more megabytes");
  if (append && has_contents(destination_.path)) read_frames(identity);
}

PageFile::~PageFile() {
  try {
    if (written_) written_->file().write(head_.find(live_mark, viewer.size()), done_mark);
  } catch (const Error&) {
    return;  // The page is whole, and its viewers give up in time, as after a killed run.
  }
}

void PageFile::read_frames(const std::string& identity) {
  const File& file = earlier_.emplace(destination_.path, File::Access::read);
  std::string html(file.size() <= largest_page ? file.size() : 0, '\0');
  file.read(0, html);
  const auto refuse = [&](const char* reason) {
    fail("cannot append to ", destination_.label, ": ", reason, append_remedy());
  };
  size_t at = html.find(run_tag);
  if (at == std::string::npos) refuse("it is not a page of spin's");
  const std::vector<std::string> run = attribute_at(html, at + run_tag.size());
  if (run[0] != text(plain_version) && run[0] != text(layered_version))
    refuse("a newer spin wrote it");
  if (run[1] != checksum_text(identity))
    refuse("it shows another equation, other unknowns, other layers or other parameters");

  while ((at = html.find(frame_tag, at + 1)) != std::string::npos) {
    const size_t end = html.find(end_tag, at);
    if (end == std::string::npos) break;  // its writer was killed
    const std::vector<std::string> words = attribute_at(html, at + frame_tag.size());
    const double index = number_in(words[0]).value_or(-1), stride = number_in(words[1]).value_or(0),
                 t = number_in(words[2]).value_or(NAN);
    if (!(index >= 0 && stride >= 1 && index + stride < 1e15 && std::isfinite(t)))
      refuse("it is damaged");
    frames_.push_back({static_cast<size_t>(index), t, at, end + end_tag.size() - at});
    stride_ = static_cast<size_t>(stride);
  }
}

void PageFile::add(double t, const std::string& json) {
  std::vector<Frame> kept = frames_;
  const auto is_at = [&](const Frame& frame) { return is_same_time(t, frame.t); };
  const auto same = std::find_if(frames_.begin(), frames_.end(), is_at);
  std::erase_if(kept, [&](const Frame& frame) { return frame.t > t || is_at(frame); });
  const size_t index = same != frames_.end() ? same->index
                       : kept.empty()        ? 0
                                             : kept.back().index + 1;
  std::string element;
  bool is_thinned = false;
  size_t stride = kept.empty() ? 1 : stride_;
  for (;; stride *= 2, is_thinned = true) {
    std::erase_if(kept, [&](const Frame& frame) { return frame.index % stride != 0; });
    element = text(frame_tag, index, " ", stride, " ", exact(t), "\">", json, end_tag, "\n");
    size_t total = head_.size() + element.size();
    for (const Frame& frame : kept) total += frame.size + 1;
    if (static_cast<double>(total) < limit_) break;
    if (stride > index) kept.clear();  // the first frame is of a page with a higher limit
  }

  Frame latest{index, t, 0, element.size() - 1};
  if (!written_ || is_thinned) {
    kept.push_back(latest);
    rewrite(std::move(kept), element);
    stride_ = stride;
    return;
  }
  stride_ = stride;
  frames_ = std::move(kept);
  latest.offset = frames_.empty() ? head_.size() : frames_.back().offset + frames_.back().size + 1;
  written_->file().resize(latest.offset);
  written_->file().write(latest.offset, element);
  written_->file().flush();
  frames_.push_back(latest);
}

// `latest` is the text of the last of the frames.
void PageFile::rewrite(std::vector<Frame> frames, const std::string& latest) {
  auto next = std::make_unique<Replacement>(destination_, Replacement::Kind::durable);
  next->file().write(0, head_);
  size_t offset = head_.size();
  for (Frame& frame : frames) {
    std::string element(frame.size + 1, '\n');
    if (&frame == &frames.back()) {
      element = latest;
    } else {
      (written_ ? written_->file() : earlier_.value())
          .read(frame.offset, std::span(element).first(frame.size));
    }
    next->file().write(offset, element);
    frame.offset = std::exchange(offset, offset + element.size());
  }
  next->commit();
  written_ = std::move(next);
  earlier_.reset();
  frames_ = std::move(frames);
}

}  // namespace spin::detail::page
