// Where the data lies in a file of a classic format (CDF-1, 2 or 5), which netCDF-C does not tell.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "io/file.hpp"

namespace spin::detail::netcdf {

/// The count of records is at this offset in the file.
inline constexpr std::uint64_t record_count_offset = 4;

struct ClassicLayout {
  std::size_t count_size = 0;         // bytes in the count of records
  std::uint64_t records = 0;          // that count
  std::uint64_t record_size = 0;      // bytes from one record to the next
  std::vector<std::uint64_t> starts;  // [variable]: the offset of its data, or first record
  std::uint64_t end = 0;              // the length of the complete file
};

/// Reads the header, and fails if it is damaged. Other formats give nothing.
std::optional<ClassicLayout> classic_layout(const File& file);

/// Fails if a classic file is shorter than its header says. netCDF-C would read zeros.
void require_complete(const File& file);

/// Numbers in these files are big-endian.
inline void encode(std::uint64_t number, std::span<char> bytes) {
  for (std::size_t i = bytes.size(); i-- > 0; number >>= 8U) bytes[i] = static_cast<char>(number);
}

inline std::uint64_t decode(std::span<const char> bytes) {
  std::uint64_t number = 0;
  for (const char byte : bytes) number = number << 8U | static_cast<unsigned char>(byte);
  return number;
}

}  // namespace spin::detail::netcdf
