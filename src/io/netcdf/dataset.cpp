#include "io/netcdf/dataset.hpp"

#include <sys/file.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <mutex>
#include <spin/support/version.hpp>
#include <sstream>
#include <utility>

#include "io/netcdf/classic.hpp"
#include "support/message.hpp"

#ifdef __ELF__
// HDF5's, and null unless netCDF-C has brought that library in.
extern "C" [[gnu::weak]] int H5Eset_auto2(std::int64_t stack, int (*print)(std::int64_t, void*),
                                          void* data);
#endif

namespace spin::detail::netcdf {
namespace {

std::mutex library_mutex;

template <class... Parameters, class... Arguments>
int call(int (*function)(Parameters...), Arguments... arguments) {
  const std::lock_guard lock(library_mutex);
  return function(arguments...);
}

std::string reason(int status) {
  const std::lock_guard lock(library_mutex);
  return nc_strerror(status);
}

// HDF5 prints a trace whenever netCDF-C looks for something optional in a NetCDF-4 file. That is
// a setting of each thread, and netCDF-C turns it off only on the first that calls it.
void silence_hdf5() {
#ifdef __ELF__
  if (H5Eset_auto2 != nullptr) call(H5Eset_auto2, 0, nullptr, nullptr);
#endif
}

// A path to this very file, with none of the user's text for netCDF-C to take as a URL.
std::string alias(const File& file) { return text("/dev/fd/", file.descriptor()); }

using Name = std::array<char, NC_MAX_NAME + 1>;

// The default of 8 kB makes a system call of every thousand values.
constexpr size_t buffer_bytes = size_t{1} << 18U;

// "1, 2.5f" gives 1 and 2.5. Anything but numbers gives none.
std::vector<double> parse_numbers(std::string words) {
  std::replace(words.begin(), words.end(), ',', ' ');
  std::istringstream stream(words);
  std::vector<double> numbers;
  for (std::string word; stream >> word;) {
    std::optional<double> number = number_in(word);
    if (!number && (word.ends_with('f') || word.ends_with('F')))
      number = number_in(word.substr(0, word.size() - 1));
    if (!number) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

// HDF5 locks a file while it is open for writing.
bool is_locked(const File& file) {
  if (::flock(file.descriptor(), LOCK_SH | LOCK_NB) != 0) return errno == EWOULDBLOCK;
  ::flock(file.descriptor(), LOCK_UN);
  return false;
}

}  // namespace

Dataset::Dataset(const File& file) : label_(file.label()) {
  if (file.size() == 0) fail(label_, " is empty; copy or write it again");
  require_complete(file);
  silence_hdf5();
  size_t buffer = buffer_bytes;
  const int status = call(nc__open, alias(file).c_str(), NC_NOWRITE, &buffer, &id_);
  if (status == NC_ENOTNC || (status != NC_NOERR && file.size() < 8)) {
    fail(label_, " is not a NetCDF file; unpack or convert it first");
  }
  if (status != NC_NOERR && is_locked(file))
    fail(label_, " is open for writing in another program; close it there first");
  check(status);
  try {
    find_groups();
  } catch (...) {
    call(nc_close, id_);
    throw;
  }
}

void Dataset::find_groups() {
  constexpr size_t most = 2000;
  groups_ = {{id_, ""}};
  for (size_t i = 0; i < groups_.size(); ++i) {
    int count = 0;
    check(call(nc_inq_grps, groups_[i].id, &count, nullptr));
    std::vector<int> children(static_cast<size_t>(count));
    if (count > 0) check(call(nc_inq_grps, groups_[i].id, &count, children.data()));
    for (const int child : children) {
      Name name{};
      check(call(nc_inq_grpname, child, name.data()));
      if (groups_.size() < most) groups_.push_back({child, groups_[i].path + name.data() + "/"});
    }
  }
}

int Dataset::group_of(int owner) const {
  return owner < ids_in_group ? id_ : groups_[static_cast<size_t>(owner / ids_in_group)].id;
}

Dataset::Dataset(const File& file, size_t largest_variable) : label_(file.label()), is_new_(true) {
  const int format = largest_variable <= (size_t{1} << 32U) - 4 ? NC_64BIT_OFFSET : NC_64BIT_DATA;
  size_t buffer = buffer_bytes;
  check(call(nc__create, alias(file).c_str(), NC_CLOBBER | format, size_t{0}, &buffer, &id_));
}

Dataset::~Dataset() {
  if (id_ != closed) call(is_new_ ? nc_abort : nc_close, id_);
}

void Dataset::check(int status) const {
  if (status == NC_NOERR) return;
  if (status == NC_EBADNAME || status == NC_ENAMEINUSE) {
    fail("cannot write ", label_, ": ", reason(status), "; use distinct names, in UTF-8");
  }
  if (is_new_) {
    fail("cannot write ", label_, ": ", reason(status), "; check that the disk has room");
  }
  fail("cannot read ", label_, ", which may be truncated or damaged (", reason(status),
       "); copy or write it again");
}

void Dataset::add_variables(size_t group, std::vector<Variable>& variables) const {
  const int first = static_cast<int>(group) * ids_in_group, owner = group_of(first);
  int count = 0;
  check(call(nc_inq_unlimdims, owner, &count, nullptr));
  std::vector<int> unlimited(static_cast<size_t>(count));
  check(call(nc_inq_unlimdims, owner, &count, unlimited.data()));

  check(call(nc_inq_nvars, owner, &count));
  for (int id = 0; id < std::min(count, ids_in_group); ++id) {
    Name name{};
    nc_type type = NC_NAT;
    int rank = 0;
    check(call(nc_inq_var, owner, id, name.data(), &type, &rank, nullptr, nullptr));
    variables.push_back(
        {first + id, (group > 0 ? groups_[group].path : "") + name.data(), type, {}});
    std::vector<int> dimensions(static_cast<size_t>(rank));
    check(call(nc_inq_vardimid, owner, id, dimensions.data()));
    for (const int dimension : dimensions) {
      size_t length = 0;
      check(call(nc_inq_dim, owner, dimension, name.data(), &length));
      const bool grows = std::count(unlimited.begin(), unlimited.end(), dimension) > 0;
      variables.back().dimensions.push_back({dimension, name.data(), length, grows});
    }
  }
}

std::vector<Variable> Dataset::variables() const {
  std::vector<Variable> variables;
  add_variables(0, variables);
  return variables;
}

std::vector<Variable> Dataset::all_variables() const {
  std::vector<Variable> variables;
  for (size_t group = 0; group < groups_.size(); ++group) add_variables(group, variables);
  return variables;
}

nc_type Dataset::attribute_type(int owner, const std::string& name) const {
  nc_type type = NC_NAT;
  const int status = call(nc_inq_atttype, group_of(owner), local(owner), name.c_str(), &type);
  if (status != NC_ENOTATT) check(status);
  return type;
}

std::optional<std::string> Dataset::words(int owner, const std::string& name) const {
  const nc_type type = attribute_type(owner, name);
  if (type != NC_CHAR && type != NC_STRING) return {};
  size_t length = 0;
  check(call(nc_inq_attlen, group_of(owner), local(owner), name.c_str(), &length));
  std::string all;
  if (length == 0) return all;
  if (type == NC_CHAR) {
    all.resize(length);
    check(call(nc_get_att_text, group_of(owner), local(owner), name.c_str(), all.data()));
    return all.substr(0, all.find_last_not_of('\0') + 1);
  }
  std::vector<char*> strings(length);
  check(call(nc_get_att_string, group_of(owner), local(owner), name.c_str(), strings.data()));
  const auto release = [length](char** first) { call(nc_free_string, length, first); };
  const std::unique_ptr<char*, decltype(release)> owned(strings.data(), release);
  for (const char* string : strings) {
    if (string != nullptr) all += text(all.empty() ? "" : " ", string);
  }
  return all;
}

std::vector<double> Dataset::numbers(int owner, const std::string& name) const {
  if (attribute_type(owner, name) == NC_NAT) return {};
  if (const auto spelt = words(owner, name)) {
    auto numbers = parse_numbers(*spelt);
    if (!numbers.empty() || spelt->empty()) return numbers;
    fail("the attribute ", name, " in ", label_, " is ", in_quotes(*spelt),
         ", which is not a number; correct or remove it");
  }
  size_t length = 0;
  check(call(nc_inq_attlen, group_of(owner), local(owner), name.c_str(), &length));
  std::vector<double> numbers(length);
  if (length > 0)
    check(call(nc_get_att_double, group_of(owner), local(owner), name.c_str(), numbers.data()));
  return numbers;
}

void Dataset::read(int variable, const Slab& slab, double* values) const {
  check(call(nc_get_vara_double, group_of(variable), local(variable), slab.start.data(),
             slab.count.data(), values));
}

std::vector<double> Dataset::read_axis(const Variable& variable) const {
  std::vector<double> values(variable.dimensions.at(0).length);
  if (!values.empty()) read(variable.id, {{0}, {values.size()}}, values.data());
  return values;
}

int Dataset::add_dimension(const std::string& name, size_t length) {
  int dimension = 0;
  check(call(nc_def_dim, id_, name.c_str(), length, &dimension));
  return dimension;
}

int Dataset::add_variable(const std::string& name, const std::vector<int>& dimensions,
                          nc_type type) {
  int variable = 0;
  check(call(nc_def_var, id_, name.c_str(), type, static_cast<int>(dimensions.size()),
             dimensions.data(), &variable));
  return variable;
}

void Dataset::set(int owner, const std::string& name, const std::string& words) {
  check(call(nc_put_att_text, id_, owner, name.c_str(), words.size(), words.c_str()));
}

void Dataset::set(int owner, const std::string& name, double number, nc_type type) {
  check(call(nc_put_att_double, id_, owner, name.c_str(), type, size_t{1}, &number));
}

void Dataset::end_definitions() {
  int previous = 0;
  check(call(nc_set_fill, id_, NC_NOFILL, &previous));
  check(call(nc_enddef, id_));
}

void Dataset::write(int variable, const Slab& slab, const double* values) {
  check(call(nc_put_vara_double, id_, variable, slab.start.data(), slab.count.data(), values));
}

void Dataset::finish() {
  check(call(nc_sync, id_));  // nc_close alone does not report a failure of its last write
  check(call(nc_close, std::exchange(id_, closed)));
}

const Variable* find(const std::vector<Variable>& variables, const std::string& name) {
  const auto found = std::find_if(variables.begin(), variables.end(),
                                  [&](const Variable& variable) { return variable.name == name; });
  return found == variables.end() ? nullptr : &*found;
}

bool has_format(const Dataset& dataset, const std::string& name, int newest) {
  const auto format = dataset.numbers(NC_GLOBAL, name);
  if (format.empty()) return false;
  if (format[0] <= newest) return true;
  fail(dataset.label(), " has format version ", format[0], ", from spin ",
       dataset.words(NC_GLOBAL, "spin_version").value_or("of an unknown version"), ", but spin ",
       version(), " reads up to format version ", newest, "; use a newer spin");
}

std::string listed(std::span<const std::string> names) {
  return names.empty() ? "none" : joined(names);
}

}  // namespace spin::detail::netcdf
