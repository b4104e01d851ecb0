// paper_experiments <folder> writes the paper's experiments there as CSV files, for plot.py.
#include <chrono>
#include <exception>
#include <iomanip>
#include <iostream>

#include "experiments.hpp"

namespace {

struct Experiment {
  const char* name;
  void (*run)(const paper::Folder&);
};

constexpr Experiment experiments[] = {
    {"poisson", paper::poisson},   {"heat", paper::heat},
    {"sparsity", paper::sparsity}, {"spectrum", paper::spectrum},
    {"costs", paper::costs},       {"allen_cahn", paper::allen_cahn},
    {"nls", paper::nls},           {"barotropic", paper::barotropic},
};

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2 || argv[1][0] == '-') {
    std::cerr << "usage: paper_experiments <folder>\n";
    return 2;
  }
  const paper::Folder folder = argv[1];
  std::filesystem::create_directories(folder);
  std::cout << std::fixed << std::setprecision(1);
  for (const auto& [name, run] : experiments) {
    std::cout << std::left << std::setw(12) << name << std::flush;
    const auto start = std::chrono::steady_clock::now();
    run(folder);
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    std::cout << std::right << std::setw(6) << taken.count() << " s\n";
  }
} catch (const std::exception& error) {
  std::cerr << "paper_experiments: " << error.what() << '\n';
  return 1;
}
