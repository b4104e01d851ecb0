// The file of a page: the viewer, and then an element for each frame. The viewer skips an element
// that is cut short, so frames are simply added at the end.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "io/replacement.hpp"

namespace spin::detail::page {

class PageFile {
 public:
  /// A page is continued only if it has the same `identity`. Nothing is written yet.
  PageFile(Destination destination, const std::string& identity, const std::string& run_json,
           bool has_layers, bool append, double limit);
  PageFile(const PageFile&) = delete;
  PageFile& operator=(const PageFile&) = delete;

  /// Marks the page as finished, so that its viewers stop asking a server for it.
  ~PageFile();

  /// Drops the frames from `t` on. To stay within the limit, it keeps every second frame, then
  /// every fourth, and so on, and always the latest.
  void add(double t, const std::string& json);

 private:
  struct Frame {
    std::size_t index;  // among all that were given
    double t;
    std::size_t offset, size;
  };

  void read_frames(const std::string& identity);
  void rewrite(std::vector<Frame> frames, const std::string& latest);

  Destination destination_;
  std::string head_;
  double limit_;
  std::optional<File> earlier_;           // until it is rewritten
  std::unique_ptr<Replacement> written_;  // from then on
  std::vector<Frame> frames_;
  std::size_t stride_ = 1;
};

}  // namespace spin::detail::page
