#include "measure.hpp"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <stdexcept>

namespace bench {

double seconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

std::vector<double> medians(const std::vector<Work>& works, double duration) {
  std::vector<std::vector<double>> samples(works.size());
  double spent = 0;
  for (int round = 0; round < 3 || spent < duration; ++round) {
    for (std::size_t i = 0; i < works.size(); ++i) {
      // A turn is a burst, so that each piece of work has the caches to itself, as in a real run.
      const double until = spent + duration / 10 / static_cast<double>(works.size());
      do {
        spent += samples[i].emplace_back(seconds_of(works[i]));
      } while (spent < until);
    }
  }
  std::vector<double> middles;
  for (std::vector<double>& times : samples) {
    std::sort(times.begin(), times.end());
    middles.push_back(times[times.size() / 2]);
  }
  return middles;
}

double peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024 * static_cast<double>(usage.ru_maxrss);
}

double present_memory() {
  double total = 0, resident = 0;
  std::ifstream("/proc/self/statm") >> total >> resident;
  return resident * static_cast<double>(sysconf(_SC_PAGESIZE));
}

void run_in_child(void* result, std::size_t size, const Work& work) {
  int ends[2];
  std::fflush(stdout);
  if (pipe(ends) != 0) throw std::runtime_error("cannot open a pipe");
  const pid_t child = fork();
  if (child == 0) {
    try {
      work();
    } catch (const std::exception& error) {
      std::fprintf(stderr, "%s\n", error.what());
      _exit(1);
    }
    _exit(write(ends[1], result, size) == static_cast<ssize_t>(size) ? 0 : 1);
  }
  close(ends[1]);
  const bool whole = read(ends[0], result, size) == static_cast<ssize_t>(size);
  close(ends[0]);
  waitpid(child, nullptr, 0);
  if (!whole) throw std::runtime_error("a measurement failed; try smaller --sizes");
}

}  // namespace bench
