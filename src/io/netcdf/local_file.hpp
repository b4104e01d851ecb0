// Files as plain bytes, and the way to replace one without a moment at which it is incomplete.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace spin::detail::netcdf {

/// An open regular file. Every failure is an Error that names it.
class File {
 public:
  enum class Access { read, update };

  File(const std::string& path, Access access);
  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  ~File();

  /// The user's path in quotes, for messages.
  [[nodiscard]] const std::string& label() const { return label_; }

  /// A path to this very file, with none of the user's text for netCDF-C to take as a URL.
  [[nodiscard]] std::string alias() const;

  [[nodiscard]] std::uint64_t size() const;
  void read(std::uint64_t offset, std::span<char> bytes) const;
  void write(std::uint64_t offset, std::span<const char> bytes) const;
  void resize(std::uint64_t size) const;

  /// Returns once all that was written is on the disk.
  void sync() const;

 private:
  friend class Replacement;
  File() = default;

  int descriptor_ = -1;
  std::string label_;
};

/// A new file that takes the place of `path` on `commit`, and is otherwise removed. Until then it
/// is `<path>.partial`, so that what a killed process leaves is reused by the next.
class Replacement {
 public:
  explicit Replacement(const std::string& path);
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement();

  [[nodiscard]] const File& file() const { return file_; }

  /// Syncs and renames the file, and hands it over still open.
  File commit();

 private:
  std::string target_, temporary_;
  File file_;
};

/// Fails if `path` is plainly no place for a file. It opens nothing.
void require_writable(const std::string& path);

/// Whether there is anything at `path` but an empty file.
bool has_contents(const std::string& path);

std::string in_quotes(const std::string& words);

/// "u, v, w", or "none".
std::string listed(std::span<const std::string> names);

}  // namespace spin::detail::netcdf
