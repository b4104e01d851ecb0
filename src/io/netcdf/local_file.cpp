#include "io/netcdf/local_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "support/message.hpp"

namespace spin::detail::netcdf {
namespace {

using Status = struct stat;

[[noreturn]] void fail_to(const char* verb, const std::string& label, int code = errno) {
  const bool is_full = code == ENOSPC || code == EDQUOT || code == EFBIG;
  fail("cannot ", verb, " ", label, ": ", std::generic_category().message(code), "; ",
       is_full ? "make room, or use another disk" : "check the path and its permissions");
}

void require_local(const std::string& path) {
  if (path.empty()) fail("the path is empty; give the name of a file");
  if (path.find('\0') != std::string::npos) {
    fail("the path ", in_quotes(path.substr(0, path.find('\0'))),
         " goes on past a NUL character; remove it");
  }
  const auto scheme_end = path.find("://");
  if (scheme_end != std::string::npos && scheme_end < path.find('/')) {
    fail(in_quotes(path), " is a URL, but spin uses only local files; give the path of one");
  }
}

void require_regular(const Status& status, const std::string& label) {
  if (S_ISREG(status.st_mode)) return;
  fail(label, S_ISDIR(status.st_mode) ? " is a folder" : " is a device, pipe or socket",
       "; give the path of an ordinary file");
}

// Through any symbolic links, even to a file that is not there yet, so that they stay links.
std::filesystem::path resolved(const std::string& path) {
  constexpr int most_links = 40;
  std::error_code error;
  auto target = std::filesystem::absolute(path, error);
  if (error) fail_to("write", in_quotes(path), error.value());
  for (int links = 0; links < most_links; ++links) {
    const auto next = std::filesystem::read_symlink(target, error);
    if (error) break;
    target = target.parent_path() / next;
  }
  return target;
}

bool is_named(int descriptor, const std::string& path) {
  Status opened{}, named{};
  return fstat(descriptor, &opened) == 0 && lstat(path.c_str(), &named) == 0 &&
         opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

}  // namespace

File::File(const std::string& path, Access access) : File() {
  require_local(path);
  label_ = in_quotes(path);
  // O_NONBLOCK, or a pipe would hang before it could be refused.
  const int mode = access == Access::read ? O_RDONLY : O_RDWR;
  descriptor_ = open(path.c_str(), mode | O_CLOEXEC | O_NONBLOCK);
  if (descriptor_ < 0 && errno == ENOENT) fail(label_, " does not exist; check the path");
  Status status{};
  if (descriptor_ < 0 || fstat(descriptor_, &status) != 0) fail_to("open", label_);
  require_regular(status, label_);
}

File::File(File&& other) noexcept { *this = std::move(other); }

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  label_.swap(other.label_);
  return *this;
}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::string File::alias() const { return text("/dev/fd/", descriptor_); }

std::uint64_t File::size() const {
  Status status{};
  if (fstat(descriptor_, &status) != 0) fail_to("read", label_);
  return static_cast<std::uint64_t>(status.st_size);
}

void File::read(std::uint64_t offset, std::span<char> bytes) const {
  for (std::size_t done = 0; done < bytes.size();) {
    const auto count =
        pread(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (count == 0) fail(label_, " is truncated; copy or write it again");
    if (count < 0 && errno != EINTR) fail_to("read", label_);
    if (count > 0) done += static_cast<std::size_t>(count);
  }
}

void File::write(std::uint64_t offset, std::span<const char> bytes) const {
  for (std::size_t done = 0; done < bytes.size();) {
    const auto count =
        pwrite(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (count < 0 && errno != EINTR) fail_to("write", label_);
    if (count > 0) done += static_cast<std::size_t>(count);
  }
}

void File::resize(std::uint64_t size) const {
  if (ftruncate(descriptor_, static_cast<off_t>(size)) != 0) fail_to("write", label_);
}

void File::sync() const {
  while (fsync(descriptor_) != 0) {
    if (errno == EINVAL) return;  // the file system has no such thing
    if (errno != EINTR) fail_to("write", label_);
  }
}

Replacement::Replacement(const std::string& path) {
  require_writable(path);
  target_ = resolved(path);
  temporary_ = target_ + ".partial";
  // Writers of one path take turns, where the file system has locks. The one before may have
  // renamed the file that this one waited for.
  int turns_left = 10000;
  do {
    if (turns_left-- == 0) {
      fail("cannot write ", file_.label_, ": ", in_quotes(temporary_),
           " keeps being replaced; give each run its own path");
    }
    file_ = File();
    file_.label_ = in_quotes(path);
    file_.descriptor_ = open(temporary_.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (file_.descriptor_ < 0) {
      const int code = errno;
      fail_to("write", text(file_.label_, " by way of ", in_quotes(temporary_)), code);
    }
    while (flock(file_.descriptor_, LOCK_EX) != 0 && errno == EINTR) {
    }
  } while (!is_named(file_.descriptor_, temporary_));
  file_.resize(0);
}

Replacement::~Replacement() {
  if (file_.descriptor_ < 0) return;
  unlink(temporary_.c_str());
  flock(file_.descriptor_, LOCK_UN);
}

File Replacement::commit() {
  Status previous{};
  if (stat(target_.c_str(), &previous) == 0) fchmod(file_.descriptor_, previous.st_mode & 0777U);
  file_.sync();
  if (rename(temporary_.c_str(), target_.c_str()) != 0) fail_to("replace", file_.label_);
  File committed = std::move(file_);
  flock(committed.descriptor_, LOCK_UN);

  File folder;
  folder.label_ = committed.label_;
  folder.descriptor_ =
      open(std::filesystem::path(target_).parent_path().c_str(), O_RDONLY | O_CLOEXEC);
  if (folder.descriptor_ >= 0) folder.sync();
  return committed;
}

void require_writable(const std::string& path) {
  require_local(path);
  const std::string label = in_quotes(path);
  const auto target = resolved(path);
  const std::string folder = target.parent_path();
  Status status{};
  if (stat(target.c_str(), &status) == 0) {
    require_regular(status, label);
    if (access(target.c_str(), W_OK) != 0) fail_to("write", label);
  } else if (errno != ENOENT) {
    fail_to("write", label);
  }
  if (access(folder.c_str(), W_OK | X_OK) == 0) return;
  if (errno != ENOENT) fail_to("write", label);
  fail("cannot write ", label, ": the folder ", in_quotes(folder), " does not exist; create it");
}

bool has_contents(const std::string& path) {
  Status status{};
  if (stat(path.c_str(), &status) != 0) return errno != ENOENT;
  return !S_ISREG(status.st_mode) || status.st_size > 0;
}

std::string in_quotes(const std::string& words) { return text("\"", words, "\""); }

std::string listed(std::span<const std::string> names) {
  std::string list;
  for (const std::string& name : names) list += text(list.empty() ? "" : ", ", name);
  return names.empty() ? "none" : list;
}

}  // namespace spin::detail::netcdf
