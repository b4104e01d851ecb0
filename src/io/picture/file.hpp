// Files that are never seen half written.
#pragma once

#include <cstddef>
#include <filesystem>
#include <span>
#include <string>

namespace spin::detail::picture {

using Bytes = std::span<const std::byte>;

/// Where a picture is to go.
struct Destination {
  /// Fails if `path` cannot name a file, or names one that is write-protected.
  explicit Destination(const std::string& path);

  std::string name;            ///< as the user gave it
  std::filesystem::path path;  ///< absolute, and past any symbolic links
  bool is_stream = false;      ///< a device or a pipe, which is written to and never replaced
};

/// A new file in the destination's folder. It vanishes unless it is published.
class File {
 public:
  explicit File(Destination destination);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  /// Writes after what earlier calls to `write` wrote.
  void write(Bytes bytes);
  void write_at(std::size_t offset, Bytes bytes);
  void read_at(std::size_t offset, std::span<std::byte> bytes) const;

  /// Drops whatever lies beyond `size`, if it can.
  void truncate(std::size_t size) noexcept;

  /// Fails if the system has put off reporting an error, as network file systems do.
  void flush();

  /// Takes the destination's place in one step, and stays open.
  void publish();

  /// Gives up its name, so that not even a killed process leaves it behind.
  void make_anonymous();

 private:
  Destination destination_;
  std::filesystem::path temporary_;  // empty unless there is a name to remove
  int descriptor_ = -1;
};

}  // namespace spin::detail::picture
