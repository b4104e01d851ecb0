// A table that is written a row at a time, so an interrupted run keeps what it has measured.
#pragma once

#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string_view>

namespace paper {

class Csv {
 public:
  Csv(const std::filesystem::path& path, std::string_view header) : path_(path), file_(path) {
    row(header);
  }

  void row(const auto& first, const auto&... rest) {
    file_ << first;
    ((file_ << ',' << rest), ...);
    if (!(file_ << '\n' << std::flush)) throw std::runtime_error("cannot write " + path_.string());
  }

 private:
  std::filesystem::path path_;
  std::ofstream file_;
};

}  // namespace paper
