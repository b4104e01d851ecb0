// A research code with OpenMP loops of its own, which plans FFTs on another thread.
#include <fftw3.h>
#include <omp.h>

#include <atomic>
#include <fstream>
#include <iostream>
#include <set>
#include <spin/spin.hpp>
#include <thread>

namespace {

// Those that Linux has loaded.
std::size_t runtimes() {
  std::set<std::string> found;
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) {
    for (const char* name : {"/libgomp", "/libomp"}) {
      if (line.find(name) != std::string::npos) found.insert(name);
    }
  }
  return found.size();
}

}  // namespace

int main() {
  using namespace spin::symbols;
  fftw_init_threads();
  std::atomic<bool> is_done = false;
  std::thread planner([&] {
    fftw_complex* data = fftw_alloc_complex(500);
    for (int n = 0; !is_done; ++n)
      fftw_destroy_plan(fftw_plan_dft_1d(100 + n % 400, data, data, FFTW_FORWARD, FFTW_ESTIMATE));
    fftw_free(data);
  });
  double error = 0;
  for (int n = 8; n < 200; n += 2)
    error += norm(lap(sample(spin::Grid(n), z)) + sample(spin::Grid(n), 2 * z));
  is_done = true;
  planner.join();

  const auto start = sample(spin::Grid(512), z);
  const auto end = solve(u_t = lap(u), start, {.t_end = 0.01, .dt = 1e-3, .threads = 2});
  error += norm(end - std::exp(-0.02) * start);

  int sum = 0;
#pragma omp parallel num_threads(2) reduction(+ : sum)
  sum += 1 + omp_get_thread_num();
  std::cout << "error " << error << ", sum " << sum << ", runtimes " << runtimes() << '\n';
  return error < 1e-6 && sum == 3 && runtimes() <= 1 ? 0 : 1;
}
