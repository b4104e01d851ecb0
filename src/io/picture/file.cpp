#include "io/picture/file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <utility>

#include "support/message.hpp"

namespace spin::detail::picture {
namespace {

namespace fs = std::filesystem;

const char* remedy_for(int error) {
  switch (error) {
    case ENOENT:
      return "create its folder first";
    case EISDIR:
      return "add a file name to the path";
    case ENOSPC:
    case EDQUOT:
    case EFBIG:
      return "free some space, or write to another disk";
    default:
      return "choose a file and a folder that you can write to";
  }
}

[[noreturn]] void cannot_write(const Destination& destination, int error) {
  fail("cannot write \"", destination.name, "\": ", std::generic_category().message(error), "; ",
       remedy_for(error));
}

/// Repeats `move(bytes done)`, a system call that may stop short, until `size` bytes are done.
void transfer(const Destination& destination, std::size_t size,
              const std::invocable<std::size_t> auto& move) {
  for (std::size_t done = 0; done < size;) {
    const ssize_t count = move(done);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) cannot_write(destination, count < 0 ? errno : EIO);
    done += static_cast<std::size_t>(count);
  }
}

}  // namespace

Destination::Destination(const std::string& given) : name(given) {
  if (given.empty()) fail("the picture's path is empty; give a file name");
  if (given.find('\0') != std::string::npos) {
    fail("the path that starts \"", given.c_str(), "\" holds a null character; remove it");
  }
  std::error_code error;
  path = fs::absolute(given, error);
  if (error) cannot_write(*this, error.value());

  const fs::file_status status = fs::status(path, error);
  if (status.type() == fs::file_type::none) cannot_write(*this, error.value());
  if (fs::is_directory(status)) cannot_write(*this, EISDIR);
  if (fs::exists(status) && ::access(path.c_str(), W_OK) != 0) cannot_write(*this, errno);
  is_stream = fs::is_other(status);
  while (!is_stream && fs::is_symlink(path, error)) {
    path = path.parent_path() / fs::read_symlink(path, error);
    if (error) cannot_write(*this, error.value());
  }
}

File::File(Destination destination) : destination_(std::move(destination)) {
  static std::atomic<unsigned long> serial;
  if (destination_.is_stream) {
    descriptor_ = ::open(destination_.path.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    do {
      temporary_ = destination_.path.parent_path() / text(".spin-", ::getpid(), "-", serial++);
      descriptor_ = ::open(temporary_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } while (descriptor_ < 0 && errno == EEXIST);
  }
  if (descriptor_ < 0) cannot_write(destination_, errno);
}

File::~File() {
  ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void File::write(Bytes bytes) {
  transfer(destination_, bytes.size(), [&](std::size_t done) {
    return ::write(descriptor_, &bytes[done], bytes.size() - done);
  });
}

void File::write_at(std::size_t offset, Bytes bytes) {
  transfer(destination_, bytes.size(), [&](std::size_t done) {
    return ::pwrite(descriptor_, &bytes[done], bytes.size() - done,
                    static_cast<off_t>(offset + done));
  });
}

void File::read_at(std::size_t offset, std::span<std::byte> bytes) const {
  transfer(destination_, bytes.size(), [&](std::size_t done) {
    return ::pread(descriptor_, &bytes[done], bytes.size() - done,
                   static_cast<off_t>(offset + done));
  });
}

void File::truncate(std::size_t size) noexcept {
  [[maybe_unused]] const int result = ::ftruncate(descriptor_, static_cast<off_t>(size));
}

void File::flush() {
  // Closing a copy of the descriptor reports what closing the file would.
  const int copy = ::fcntl(descriptor_, F_DUPFD_CLOEXEC, 0);
  if (copy < 0 || ::close(copy) != 0) cannot_write(destination_, errno);
}

void File::publish() {
  flush();
  if (destination_.is_stream) return;
  struct stat old {};
  if (::stat(destination_.path.c_str(), &old) == 0) ::fchmod(descriptor_, old.st_mode & 0777);
  if (::rename(temporary_.c_str(), destination_.path.c_str()) != 0) {
    cannot_write(destination_, errno);
  }
  temporary_.clear();
}

void File::make_anonymous() {
  if (::unlink(temporary_.c_str()) == 0) temporary_.clear();
}

}  // namespace spin::detail::picture
