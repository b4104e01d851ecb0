// The header, from the NetCDF User's Guide, "File Format Specifications":
//
//   header     'C' 'D' 'F' version, records, list of dimensions, of attributes, of variables
//   list       tag, count, items
//   dimension  name, length (0 for the record dimension)
//   attribute  name, type, count, values
//   variable   name, rank, dimension numbers, list of attributes, type, size, start
//
// Tags and types take 4 bytes, counts 4 (8 in CDF-5) and starts 8 (4 in CDF-1). Names, values and
// variables are padded to a multiple of 4.
#include "io/netcdf/classic.hpp"

#include <netcdf.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "support/memory.hpp"
#include "support/message.hpp"

namespace spin::detail::netcdf {
namespace {

using std::uint64_t;

enum Tag : uint64_t { dimension_list = 10, variable_list = 11, attribute_list = 12 };

class HeaderReader {
 public:
  HeaderReader(const File& file, size_t count_size)
      : file_(&file), size_(file.size()), count_size_(count_size) {}

  uint64_t number(size_t size) {
    std::array<char, 8> bytes{};
    const uint64_t at = offset_;
    skip(size);
    file_->read(at, std::span(bytes).first(size));
    return decode({bytes.data(), size});
  }

  uint64_t count() { return number(count_size_); }

  uint64_t list(Tag tag) {
    const uint64_t found = number(4), items = count();
    require(found == tag || (found == 0 && items == 0));
    return items;
  }

  uint64_t type_size() {
    constexpr std::array<uint64_t, 11> sizes{1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const uint64_t type = number(4);
    require(type >= NC_BYTE && type <= (count_size_ == 8 ? NC_UINT64 : NC_DOUBLE));
    return sizes[type - NC_BYTE];
  }

  void skip_name() {
    const uint64_t length = count();
    require(length > 0 && length <= NC_MAX_NAME);
    skip(length);
  }

  void skip_attributes() {
    for (uint64_t left = list(attribute_list); left > 0; --left) {
      skip_name();
      const uint64_t size = type_size();
      skip(product(size, count()));
    }
  }

  // Sizes stay far enough below 2⁶⁴ that a few can be added.
  [[nodiscard]] uint64_t product(uint64_t a, uint64_t b) const {
    require(b == 0 || a <= (uint64_t{1} << 60U) / b);
    return a * b;
  }

  [[nodiscard]] uint64_t sum(uint64_t a, uint64_t b) const { return product(a, 1) + product(b, 1); }

  void require(bool is_sound) const {
    if (is_sound) return;
    fail(file_->label(), " has a damaged header, before byte ", offset_,
         "; copy or write it again");
  }

  [[nodiscard]] uint64_t offset() const { return offset_; }

 private:
  void skip(uint64_t bytes) {
    offset_ += round_up(bytes, 4);
    if (offset_ <= size_) return;
    fail(file_->label(), " is truncated: it ends inside its header, after ", size_,
         " bytes; copy or write it again");
  }

  const File* file_;
  uint64_t size_, offset_ = record_count_offset;
  size_t count_size_;
};

}  // namespace

std::optional<ClassicLayout> classic_layout(const File& file) {
  std::array<char, 4> magic{};
  if (file.size() < magic.size()) return {};
  file.read(0, magic);
  const char version = magic[3];
  if (std::string_view(magic.data(), 3) != "CDF") return {};
  if (version != 1 && version != 2 && version != 5) return {};

  ClassicLayout layout;
  layout.count_size = version == 5 ? 8 : 4;
  HeaderReader header(file, layout.count_size);
  layout.records = header.count();
  std::vector<uint64_t> lengths;
  for (uint64_t left = header.list(dimension_list); left > 0; --left) {
    header.skip_name();
    lengths.push_back(header.product(header.count(), 1));
  }
  header.skip_attributes();

  uint64_t first_record_end = 0;
  for (uint64_t left = header.list(variable_list); left > 0; --left) {
    header.skip_name();
    const uint64_t rank = header.count();
    header.require(rank <= NC_MAX_VAR_DIMS);
    uint64_t size = 1;
    bool has_records = false;
    for (uint64_t i = 0; i < rank; ++i) {
      const uint64_t dimension = header.count();
      header.require(dimension < lengths.size());
      has_records = has_records || lengths[dimension] == 0;
      size = header.product(size, std::max<uint64_t>(lengths[dimension], 1));
    }
    header.skip_attributes();
    size = header.product(size, header.type_size());
    header.count();  // the size again, but wrong if it needs more than 32 bits
    layout.starts.push_back(header.number(version == 1 ? 4 : 8));
    const uint64_t end = header.sum(layout.starts.back(), size);
    if (has_records) {
      // The records of a lone record variable have no padding.
      layout.record_size = first_record_end == 0
                               ? size
                               : header.sum(round_up(layout.record_size, 4), round_up(size, 4));
      first_record_end = std::max(first_record_end, end);
    } else {
      layout.end = std::max(layout.end, end);
    }
  }
  layout.end = std::max(layout.end, header.offset());
  if (layout.records > 0) {
    const uint64_t earlier = header.product(layout.records - 1, layout.record_size);
    layout.end = std::max(layout.end, first_record_end + earlier);
  }
  return layout;
}

void require_complete(const File& file) {
  const auto layout = classic_layout(file);
  if (!layout || file.size() >= layout->end) return;
  fail(file.label(), " is truncated: it has ", file.size(), " of its ", layout->end,
       " bytes; copy or write it again");
}

}  // namespace spin::detail::netcdf
