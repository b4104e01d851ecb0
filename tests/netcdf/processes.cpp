#include "processes.hpp"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <condition_variable>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <map>
#include <mutex>
#include <thread>

using spin::detail::Blocks;
using std::size_t;

namespace {

// Runs `work(the pipe's writing end)` in a child. Returns the child and the reading end.
std::pair<pid_t, int> start_child(const std::function<void(int)>& work) {
  std::array<int, 2> ends{};
  REQUIRE(pipe(ends.data()) == 0);
  const pid_t child = fork();
  REQUIRE(child >= 0);
  if (child == 0) {
    try {
      work(ends[1]);
    } catch (...) {
      _exit(1);
    }
    _exit(0);
  }
  close(ends[1]);
  return {child, ends[0]};
}

// One slot for each sender and receiver. A send waits to be received, as MPI's may.
class Post {
 public:
  void send(size_t from, size_t to, std::string bytes) {
    std::unique_lock lock(mutex_);
    slots_[{from, to}] = std::move(bytes);
    changed_.notify_all();
    changed_.wait(lock, [&] { return !slots_.contains({from, to}); });
  }

  std::string receive(size_t from, size_t to) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return slots_.contains({from, to}); });
    changed_.notify_all();
    return std::move(slots_.extract({from, to}).mapped());
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::map<std::pair<size_t, size_t>, std::string> slots_;
};

class ThreadExchange : public spin::detail::Exchange {
 public:
  ThreadExchange(const spin::detail::Ranks& ranks, std::vector<Blocks> first,
                 std::vector<Blocks> second)
      : ranks_(&ranks), first_(std::move(first)), second_(std::move(second)) {}

  void forth(const double* first, double* second) const override {
    exchange(first, first_, second, second_);
  }
  void back(double* first, const double* second) const override {
    exchange(second, second_, first, first_);
  }

 private:
  void exchange(const double* from, const std::vector<Blocks>& out, double* to,
                const std::vector<Blocks>& in) const {
    for (size_t sender = 0; sender < ranks_->size(); ++sender) {
      if (sender == ranks_->rank()) {
        for (size_t r = 0; r < ranks_->size(); ++r) {
          for (size_t i = 0; i < out[r].count; ++i) {
            ranks_->send({from + out[r].offset + i * out[r].stride, out[r].length}, r);
          }
        }
      }
      for (size_t i = 0; i < in[sender].count; ++i) {
        ranks_->receive({to + in[sender].offset + i * in[sender].stride, in[sender].length},
                        sender);
      }
    }
  }

  const spin::detail::Ranks* ranks_;
  std::vector<Blocks> first_, second_;
};

class ThreadRanks : public spin::detail::Ranks {
 public:
  ThreadRanks(Post& post, size_t rank, size_t size) : post_(&post), rank_(rank), size_(size) {}

  [[nodiscard]] size_t rank() const override { return rank_; }
  [[nodiscard]] size_t size() const override { return size_; }
  [[nodiscard]] bool same_as(const Ranks& other) const override { return other.size() == size_; }

  void reduce(std::span<double> values, Reduce how) const override {
    if (rank_ != 0) {
      send(values, 0);
      receive(values, 0);
      return;
    }
    std::vector<double> theirs(values.size());
    for (size_t r = 1; r < size_; ++r) {
      receive(theirs, r);
      for (size_t i = 0; i < values.size(); ++i) {
        values[i] = how == Reduce::sum ? values[i] + theirs[i] : std::max(values[i], theirs[i]);
      }
    }
    for (size_t r = 1; r < size_; ++r) send(values, r);
  }

  void broadcast(std::string& bytes, size_t root) const override {
    if (rank_ != root) bytes = post_->receive(root, rank_);
    for (size_t r = 0; r < size_ && rank_ == root; ++r) {
      if (r != root) post_->send(root, r, bytes);
    }
  }

  void send(std::span<const double> values, size_t to) const override {
    post_->send(rank_, to, {reinterpret_cast<const char*>(values.data()), values.size_bytes()});
  }

  void receive(std::span<double> values, size_t from) const override {
    post_->receive(from, rank_).copy(reinterpret_cast<char*>(values.data()), values.size_bytes());
  }

  [[nodiscard]] std::unique_ptr<spin::detail::Exchange> plan(
      const std::vector<Blocks>& first, const std::vector<Blocks>& second) const override {
    return std::make_unique<ThreadExchange>(*this, first, second);
  }

 private:
  Post* post_;
  size_t rank_, size_;
};

}  // namespace

std::string error_with_file_limit(size_t bytes, const std::function<void()>& work) {
  const auto [child, from_child] = start_child([&](int to_parent) {
    std::signal(SIGXFSZ, SIG_IGN);
    const rlimit limit{bytes, bytes};
    setrlimit(RLIMIT_FSIZE, &limit);
    const std::string message = error_of(work);
    if (write(to_parent, message.data(), message.size()) < 0) _exit(1);
  });
  std::string message(4096, '\0');
  message.resize(std::max<ssize_t>(0, read(from_child, message.data(), message.size())));
  close(from_child);
  int status = 0;
  waitpid(child, &status, 0);
  CHECK(status == 0);
  return message;
}

void kill_during(int microseconds, const std::function<void(const std::function<void()>&)>& work) {
  const auto [child, from_child] = start_child([&](int to_parent) {
    bool has_told = false;
    work([&] {
      if (!std::exchange(has_told, true) && write(to_parent, "!", 1) != 1) _exit(1);
    });
    pause();
  });
  char word = 0;
  CHECK(read(from_child, &word, 1) == 1);
  usleep(microseconds);
  kill(child, SIGKILL);
  int status = 0;
  waitpid(child, &status, 0);
  close(from_child);
  CHECK(WIFSIGNALED(status));
  CHECK(WTERMSIG(status) == SIGKILL);
}

std::vector<std::string> on_ranks(size_t count,
                                  const std::function<void(const SharedRanks&)>& work) {
  Post post;
  std::vector<std::string> errors(count);
  std::vector<std::thread> threads;
  threads.reserve(count);
  for (size_t rank = 0; rank < count; ++rank) {
    threads.emplace_back([&, rank] {
      errors[rank] = error_of([&] { work(std::make_shared<ThreadRanks>(post, rank, count)); });
    });
  }
  for (auto& thread : threads) thread.join();
  return errors;
}

std::vector<std::string> names_in(const TemporaryFolder& folder) {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(folder / "")) {
    names.push_back(entry.path().filename());
  }
  std::sort(names.begin(), names.end());
  return names;
}
