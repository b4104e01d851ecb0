// A looping GIF that is complete after every frame.
#pragma once

#include "io/picture/palette.hpp"
#include "io/replacement.hpp"

namespace spin::detail::picture {

class Gif {
 public:
  Gif(const Destination& destination, Palette palette, double seconds_per_frame,
      std::string comment);

  /// If it fails, or the process is killed meanwhile, the file still holds the earlier frames.
  void append(const Image& image);

  /// Takes the destination's place. Frames can still be appended.
  void publish() { replacement_.commit(); }

 private:
  Replacement replacement_;
  Palette palette_;
  int hundredths_;
  std::string comment_;
  std::size_t size_ = 0;             // of the file
  std::vector<std::uint8_t> shown_;  // the indices of the last frame
};

}  // namespace spin::detail::picture
