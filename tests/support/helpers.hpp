// What many tests share.
#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <complex>
#include <numbers>
#include <spin/field/arithmetic.hpp>
#include <spin/field/calculus.hpp>
#include <spin/field/sample.hpp>
#include <spin/support/error.hpp>
#include <string>
#include <vector>

using Z = std::complex<double>;
using std::numbers::pi;

/// The message of the spin::Error that `action` throws.
std::string error_of(const auto& action) {
  try {
    static_cast<void>(action());
  } catch (const spin::Error& error) {
    return error.what();
  }
  return "(no error)";
}

inline bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

/// Checks that the expression throws a spin::Error whose message contains `part`.
#define CHECK_FAILS(part, ...)                                          \
  do {                                                                  \
    const std::string message_ = error_of([&] { return __VA_ARGS__; }); \
    CHECK_MESSAGE(contains(message_, part), message_);                  \
  } while (false)

template <class A, class B>
double distance(const spin::Field<A>& a, const spin::Field<B>& b) {
  return spin::max_abs(a - b);
}

template <class T>
bool same_bits(const spin::Field<T>& a, const spin::Field<T>& b) {
  return std::equal(a.values().begin(), a.values().end(), b.values().begin(), b.values().end());
}

/// Collects the warnings given while it lives.
struct Warnings {
  Warnings() = default;
  Warnings(const Warnings&) = delete;
  ~Warnings() { spin::set_warning_handler(previous); }

  std::vector<std::string> messages;
  spin::WarningHandler previous = spin::set_warning_handler(
      [this](const std::string& message) { messages.push_back(message); });
};

/// A fresh folder, removed with its contents at the end of the test.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  std::string operator/(const std::string& name) const { return path_ + "/" + name; }

 private:
  std::string path_;
};

std::string read_file(const std::string& path);
void write_file(const std::string& path, const std::string& bytes);
