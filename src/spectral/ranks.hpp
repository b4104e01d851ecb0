// The processes that share a grid. Every floor is written against this class, so there is one
// implementation of each scheme: a serial run is a run on one rank.
#pragma once

#include <cstddef>
#include <exception>
#include <memory>
#include <span>
#include <spin/support/function_ref.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "support/memory_guard.hpp"

namespace spin::detail {

/// `count` runs of `length` doubles, `stride` apart, from `offset` into an array.
struct Blocks {
  std::size_t offset = 0, count = 0, length = 0, stride = 0;
};

/// An all-to-all between two arrays, planned once.
class Exchange {
 public:
  virtual ~Exchange() = default;
  virtual void forth(const double* first, double* second) const = 0;
  virtual void back(double* first, const double* second) const = 0;
};

/// This base class is the single rank of a serial program. All ranks make each call together,
/// except `send` and `receive`.
class Ranks {
 public:
  enum class Reduce { sum, max };

  virtual ~Ranks() = default;
  [[nodiscard]] virtual std::size_t rank() const { return 0; }
  [[nodiscard]] virtual std::size_t size() const { return 1; }
  [[nodiscard]] virtual bool same_as(const Ranks& other) const { return other.size() == 1; }

  virtual void reduce(std::span<double> /*values*/, Reduce /*how*/) const {}
  virtual void broadcast(std::string& /*bytes*/, std::size_t /*root*/) const {}
  virtual void send(std::span<const double> /*values*/, std::size_t /*to*/) const {}
  virtual void receive(std::span<double> /*values*/, std::size_t /*from*/) const {}

  /// Going forth, first[r] of this rank's first array fills second[this rank] of rank r's second.
  [[nodiscard]] virtual std::unique_ptr<Exchange> plan(
      const std::vector<Blocks>& /*first*/, const std::vector<Blocks>& /*second*/) const {
    return nullptr;
  }

  /// With the number of these ranks that share each.
  [[nodiscard]] virtual std::span<const MemoryPool> pools() const { return memory_pools(); }

  /// For what each rank is about to take. It may fail on some alone.
  void require_memory(double bytes, std::string_view what, std::string_view remedy) const {
    detail::require_memory(bytes, what, remedy, pools());
  }

  [[nodiscard]] double max(double value) const;

  /// Runs `work`. If it throws on any rank, every rank throws: the ranks that failed their own
  /// exception, and the others an Error with the first one's message.
  void agree(FunctionRef<void()> work) const;

  /// As `agree`, but only rank 0 runs `work`.
  void on_first(FunctionRef<void()> work) const;

  /// Throws on every rank if `work` throws on any; else returns the largest of its results.
  [[nodiscard]] double agree_on_max(FunctionRef<double()> work) const;

  /// Fails on every rank unless all have the same `words`.
  void require_same(const std::string& words, std::string_view what) const;

 protected:
  /// Precedes each collective call. Inside `agree`, another rank may have failed and left `work`
  /// early; this meets it, and throws.
  void check_in() const;

 private:
  double settle(double result, const std::exception_ptr& error, std::size_t level) const;

  mutable std::size_t depth_ = 0;  // of nested calls to `agree`
};

std::shared_ptr<const Ranks> single_rank();

}  // namespace spin::detail
