// The checkpoint format, which docs/files.md describes. Every version of it ends in the CRC-32 of
// all the bytes before, and has `format_attribute` first among its attributes.
#include "io/checkpoint_file.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <exception>
#include <map>
#include <spin/support/version.hpp>

#include "io/netcdf/classic.hpp"
#include "io/netcdf/dataset.hpp"
#include "io/replacement.hpp"
#include "support/message.hpp"

namespace spin::detail {
namespace {

using namespace netcdf;

constexpr int format_version = 3;
constexpr const char* format_attribute = "spin_checkpoint_version";
using Checksum = std::array<char, 4>;

std::string identity_name(const std::string& name) { return "identity_" + name; }
std::string number_name(const std::string& name) { return "number_" + name; }
std::string array_name(const std::string& name) { return "array_" + name; }

std::string field_name(const std::string& name) { return "field_" + name; }

std::string checkpoint_remedy() {
  return code_or_flags("give a file from save_checkpoint", "give a file that --checkpoint wrote");
}

std::string set_up_remedy() {
  return code_or_flags("; set the solver up as it was, or start afresh",
                       "; give the flags that it had, or leave out --resume");
}

// Of all but the last four bytes.
Checksum checksum_of(const File& file) {
  const std::uint64_t length = file.size() - sizeof(Checksum);
  std::vector<char> block(std::min<size_t>(length, size_t{1} << 20U));
  uLong crc = crc32(0, nullptr, 0);
  for (std::uint64_t offset = 0; offset < length; offset += block.size()) {
    block.resize(std::min<size_t>(block.size(), length - offset));
    file.read(offset, block);
    crc = crc32(crc, reinterpret_cast<const Bytef*>(block.data()), static_cast<uInt>(block.size()));
  }
  Checksum checksum{};
  encode(crc, checksum);
  return checksum;
}

void require_intact(const File& file) {
  std::string start(std::min<size_t>(file.size(), 4096), '\0');
  file.read(0, start);
  if (start.find(format_attribute) == std::string::npos) {
    fail(file.label(), " is not a spin checkpoint, or its start is damaged; ", checkpoint_remedy(),
         ", or read fields with ", code_or_flags("load_netcdf", "--start"));
  }
  Checksum stored{};
  file.read(file.size() - stored.size(), stored);
  if (stored == checksum_of(file)) return;
  fail("the checkpoint ", file.label(),
       " is truncated or damaged: its checksum does not match; use another copy");
}

// A checkpoint that is intact, and of a format that this spin reads.
struct Opened {
  explicit Opened(const std::string& path) : file(path, File::Access::read) {
    require_intact(file);
    if (!has_format(dataset.emplace(file), format_attribute, format_version))
      fail(file.label(), " is not a spin checkpoint; ", checkpoint_remedy());
  }

  File file;
  std::optional<Dataset> dataset;
};

// One part of one panel of one array: what goes between a rank and the file at a time.
struct Piece {
  size_t array, part, panel, owner;
  double* modes;  // null unless this rank is the owner
};

void for_pieces(const Snapshot& snapshot, FunctionRef<void(const Piece&)> visit) {
  const Layout& layout = *snapshot.layout;
  for (size_t array = 0; array < snapshot.arrays.size(); ++array) {
    Modes& modes = *snapshot.arrays[array].value;
    for (size_t part = 0; part < modes.parts(); ++part) {
      for (size_t panel = 0, owner = 0; panel < layout.panels; ++panel) {
        while (!layout.panels_of(owner).contains(panel)) ++owner;
        const bool is_mine = layout.my_panels.contains(panel);
        visit({array, part, panel, owner, is_mine ? modes.panel(panel, part) : nullptr});
      }
    }
  }
}

Slab slab_of(const Piece& piece, const Layout& layout) {
  return {{piece.part, piece.panel * lanes, 0, 0},
          {1, layout.lanes_used(piece.panel), layout.rows, 2}};
}

// A panel is [j][re, im][k] in memory, and [k][j][re, im] in the file.
void transpose(const double* from, size_t rows, size_t columns, double* to) {
  for (size_t i = 0; i < rows; ++i) {
    for (size_t j = 0; j < columns; ++j) to[j * rows + i] = from[i * columns + j];
  }
}

// Holds a failure on rank 0 until every piece has been passed, so that no rank is left waiting.
class DeferredFailure {
 public:
  void attempt(FunctionRef<void()> work) {
    try {
      if (!error_) work();
    } catch (...) {
      error_ = std::current_exception();
    }
  }

  void raise(const Ranks& ranks) const {
    ranks.agree([&] {
      if (error_) std::rethrow_exception(error_);
    });
  }

 private:
  std::exception_ptr error_;
};

size_t largest_array(const Snapshot& snapshot) {
  size_t parts = snapshot.fields.empty() ? 0 : 2;
  for (const auto& array : snapshot.arrays) parts = std::max(parts, array.value->parts());
  return parts * (snapshot.layout->n / 2 + 1) * snapshot.layout->rows * 2 * sizeof(double);
}

// Writes all but the arrays, the fields and the checksum. Returns the variables of the arrays, and
// then those of the fields.
std::vector<int> write_header(Dataset& dataset, const Snapshot& snapshot) {
  dataset.set(NC_GLOBAL, format_attribute, format_version, NC_INT);
  dataset.set(NC_GLOBAL, "spin_version", version());
  for (const auto& entry : snapshot.identity) {
    dataset.set(NC_GLOBAL, identity_name(entry.name), entry.value);
  }
  std::vector<int> numbers, arrays;
  for (const auto& number : snapshot.numbers) {
    numbers.push_back(dataset.add_variable(number_name(number.name), {}));
  }
  const int k = dataset.add_dimension("k", snapshot.layout->n / 2 + 1);
  const int j = dataset.add_dimension("j", snapshot.layout->rows);
  const int re_im = dataset.add_dimension("re_im", 2);
  std::map<size_t, int> part_dimensions;
  for (const auto& array : snapshot.arrays) {
    const size_t parts = array.value->parts();
    if (parts == 0) {  // NetCDF has no empty arrays
      arrays.push_back(-1);
      continue;
    }
    if (!part_dimensions.contains(parts)) {
      part_dimensions[parts] = dataset.add_dimension(text("parts_", parts), parts);
    }
    arrays.push_back(
        dataset.add_variable(array_name(array.name), {part_dimensions[parts], k, j, re_im}));
  }
  std::map<size_t, int> row_dimensions;
  for (const auto& field : snapshot.fields) {
    const size_t length = snapshot.layout->n * (*field.value)->parts;
    if (!row_dimensions.contains(length))
      row_dimensions[length] = dataset.add_dimension(text("row_", length), length);
    arrays.push_back(dataset.add_variable(field_name(field.name), {j, row_dimensions[length]}));
  }
  dataset.add_variable("crc32", {}, NC_INT);
  dataset.end_definitions();
  for (size_t i = 0; i < numbers.size(); ++i) {
    dataset.write(numbers[i], {}, snapshot.numbers[i].value);
  }
  return arrays;
}

void require_identity(const Dataset& dataset, const Snapshot& snapshot) {
  for (const auto& entry : snapshot.identity) {
    const auto saved = dataset.words(NC_GLOBAL, identity_name(entry.name));
    if (saved ? *saved == entry.value : entry.is_optional) continue;
    fail("the checkpoint ", dataset.label(), " is from another run: its ", setting_text(entry.name),
         " is ", saved ? in_quotes(*saved) : "not recorded", ", but this ",
         code_or_flags("solver", "run"), "'s is ", in_quotes(entry.value), set_up_remedy());
  }
}

int require_variable(const Dataset& dataset, const std::vector<Variable>& variables,
                     const std::string& name, const std::vector<size_t>& shape) {
  const Variable* variable = find(variables, name);
  const auto same = [](size_t length, const Dimension& found) { return length == found.length; };
  if (variable != nullptr && variable->type == NC_DOUBLE &&
      std::equal(shape.begin(), shape.end(), variable->dimensions.begin(),
                 variable->dimensions.end(), same)) {
    return variable->id;
  }
  fail("the checkpoint ", dataset.label(), " is from another run: its ", name,
       variable == nullptr ? " is missing" : " has another shape", set_up_remedy());
}

// One like `model`, a row at a time. Only rank 0 has the dataset.
SharedValues read_field(const Dataset* dataset, const std::string& name, const Values& model) {
  const Layout& layout = model.layout();
  const Ranks& ranks = *layout.ranks;
  const size_t length = layout.n * model.parts;
  int variable = 0;
  std::shared_ptr<Values> values;
  ranks.agree([&] {
    values = std::make_shared<Values>(model.grid, model.parts);
    if (ranks.rank() == 0)
      variable = require_variable(*dataset, dataset->variables(), name, {layout.rows, length});
  });
  std::vector<double> sent(length);
  DeferredFailure failure;
  for (size_t p = 0, owner = 0; p < layout.rows; ++p) {
    while (!layout.rows_of(owner).contains(p)) ++owner;
    const std::span row(layout.my_rows.contains(p)
                            ? values->data.data() + (p - layout.my_rows.first) * length
                            : sent.data(),
                        length);
    if (ranks.rank() == 0) {
      failure.attempt([&] { dataset->read(variable, {{p, 0}, {1, length}}, row.data()); });
      if (owner != 0) ranks.send(row, owner);
    } else if (ranks.rank() == owner) {
      ranks.receive(row, 0);
    }
  }
  failure.raise(ranks);
  return values;
}

}  // namespace

void write_checkpoint(const std::string& path, const Snapshot& snapshot) {
  const Layout& layout = *snapshot.layout;
  const Ranks& ranks = *layout.ranks;
  std::optional<Replacement> replacement;
  std::optional<Dataset> dataset;
  std::vector<int> arrays;
  std::vector<double> received, stored;
  ranks.on_first([&] {
    dataset.emplace(replacement.emplace(require_writable(path), Replacement::Kind::durable).file(),
                    largest_array(snapshot));
    arrays = write_header(*dataset, snapshot);
    received.resize(layout.panel_size);
    stored.resize(layout.panel_size);
  });

  DeferredFailure failure;
  for_pieces(snapshot, [&](const Piece& piece) {
    if (ranks.rank() != 0) {
      if (piece.modes != nullptr) ranks.send({piece.modes, layout.panel_size}, 0);
      return;
    }
    if (piece.owner != 0) ranks.receive(received, piece.owner);
    failure.attempt([&] {
      const double* modes = piece.owner == 0 ? piece.modes : received.data();
      transpose(modes, 2 * layout.rows, lanes, stored.data());
      dataset->write(arrays[piece.array], slab_of(piece, layout), stored.data());
    });
  });
  failure.raise(ranks);
  for (size_t i = 0; i < snapshot.fields.size(); ++i) {
    stream_rows(**snapshot.fields[i].value, [&](size_t p, std::span<const double> row) {
      dataset->write(arrays[snapshot.arrays.size() + i], {{p, 0}, {1, row.size()}}, row.data());
    });
  }

  ranks.on_first([&] {
    dataset->finish();
    const File& file = replacement->file();
    file.resize(classic_layout(file).value().end);
    file.write(file.size() - sizeof(Checksum), checksum_of(file));
    replacement->commit();
  });
}

std::string read_identity(const std::string& path, const std::string& name, const Ranks& ranks) {
  std::string words;
  ranks.on_first(
      [&] { words = Opened(path).dataset->words(NC_GLOBAL, identity_name(name)).value_or(""); });
  ranks.broadcast(words, 0);
  return words;
}

int read_checkpoint(const std::string& path, const Snapshot& wanted) {
  const Layout& layout = *wanted.layout;
  const Ranks& ranks = *layout.ranks;
  std::optional<Opened> opened;
  const Dataset* dataset = nullptr;
  const double version = ranks.agree_on_max([&] {
    if (ranks.rank() != 0) return 0.0;
    dataset = &*opened.emplace(path).dataset;
    return std::max(dataset->numbers(NC_GLOBAL, format_attribute)[0], 1.0);
  });
  Snapshot snapshot = wanted;
  const auto is_newer = [&](const auto& entry) { return entry.since > version; };
  std::erase_if(snapshot.numbers, is_newer);
  std::erase_if(snapshot.arrays, is_newer);

  std::vector<int> arrays;
  std::vector<double> sent, stored;
  std::string numbers;  // their bytes
  ranks.on_first([&] {
    require_identity(*dataset, snapshot);
    const auto variables = dataset->variables();
    for (const auto& number : snapshot.numbers) {
      double value = 0;
      dataset->read(require_variable(*dataset, variables, number_name(number.name), {}), {},
                    &value);
      numbers.append(reinterpret_cast<const char*>(&value), sizeof value);
    }
    for (const auto& array : snapshot.arrays) {
      const size_t parts = array.value->parts();
      arrays.push_back(parts == 0 ? -1
                                  : require_variable(*dataset, variables, array_name(array.name),
                                                     {parts, layout.n / 2 + 1, layout.rows, 2}));
    }
    sent.resize(layout.panel_size);
    stored.resize(layout.panel_size);
  });

  DeferredFailure failure;
  for_pieces(snapshot, [&](const Piece& piece) {
    if (ranks.rank() != 0) {
      if (piece.modes != nullptr) ranks.receive({piece.modes, layout.panel_size}, 0);
      return;
    }
    failure.attempt([&] {
      if (layout.lanes_used(piece.panel) < lanes) std::fill(stored.begin(), stored.end(), 0.0);
      dataset->read(arrays[piece.array], slab_of(piece, layout), stored.data());
      double* modes = piece.owner == 0 ? piece.modes : sent.data();
      transpose(stored.data(), lanes, 2 * layout.rows, modes);
    });
    if (piece.owner != 0) ranks.send(sent, piece.owner);
  });
  failure.raise(ranks);
  for (const auto& field : snapshot.fields)
    *field.value = read_field(dataset, field_name(field.name), **field.value);

  ranks.broadcast(numbers, 0);
  for (size_t i = 0; i < snapshot.numbers.size(); ++i) {
    std::memcpy(snapshot.numbers[i].value, &numbers[i * sizeof(double)], sizeof(double));
  }
  return static_cast<int>(version);
}

}  // namespace spin::detail
