#pragma once

#include <exception>
#include <functional>
#include <spin/field/field.hpp>
#include <stdexcept>
#include <string>

namespace example {

/// The processes that run an example: here, one. All of them make each call together.
class World {
 public:
  virtual ~World() = default;

  [[nodiscard]] virtual bool is_first() const { return true; }
  [[nodiscard]] virtual spin::Grid grid(long long n) const { return spin::Grid(n); }

  /// `f`, in a form that the first process can draw.
  [[nodiscard]] virtual spin::Field<double> drawable(const spin::Field<double>& f) const {
    return f;
  }

  /// The largest of the processes' values.
  [[nodiscard]] virtual int largest(int value) const { return value; }

  /// The first of the processes' texts that is not empty, if there is one.
  [[nodiscard]] virtual std::string first_text(const std::string& text) const { return text; }

  /// Does `work`, and throws on all processes if it fails on any.
  void on_each(const std::function<void()>& work) const {
    std::string failure;
    try {
      work();
    } catch (const std::exception& error) {
      failure = error.what();
    }
    failure = first_text(failure);
    if (!failure.empty()) throw std::runtime_error(failure);
  }

  /// The same, but only the first process does the work.
  void on_first(const std::function<void()>& work) const {
    on_each([&] {
      if (is_first()) work();
    });
  }
};

}  // namespace example
