#include "yardsticks.hpp"

#include <libsharp/sharp.h>
#include <libsharp/sharp_almhelpers.h>
#include <libsharp/sharp_geomhelpers.h>
#include <omp.h>

#include <algorithm>
#include <array>
#include <memory>
#include <string>

#include "spectral/fft.hpp"
#include "square.hpp"
#include "support/memory.hpp"

namespace bench {
namespace {

// FFTW's own store is kept empty, or spin's plans would borrow from the measured ones.
std::string wisdom_of_f;

struct SharpJob {
  sharp_jobtype type;
  int spin;
};

Work sharp_jobs(int n, const std::vector<SharpJob>& jobs) {
  struct State {
    ~State() {
      sharp_destroy_geom_info(grid);
      sharp_destroy_alm_info(layout);
    }
    sharp_geom_info* grid = nullptr;
    sharp_alm_info* layout = nullptr;
    std::vector<std::complex<double>> coefficients[2];
    std::vector<double> values[2];
  };
  const auto state = std::make_shared<State>();
  sharp_make_gauss_geom_info(n / 2, n, 0, 1, n, &state->grid);
  sharp_make_triangular_alm_info(n / 2 - 1, n / 2 - 1, 1, &state->layout);
  for (const int i : {0, 1}) {
    state->coefficients[i].assign(static_cast<std::size_t>(sharp_alm_count(state->layout)), 1);
    state->values[i].resize(static_cast<std::size_t>(sharp_map_size(state->grid)));
  }
  return [state, jobs] {
    omp_set_num_threads(1);
    void* coefficients[] = {state->coefficients[0].data(), state->coefficients[1].data()};
    void* values[] = {state->values[0].data(), state->values[1].data()};
    for (const auto& [type, spin] : jobs)
      sharp_execute(type, spin, coefficients, values, state->grid, state->layout, SHARP_DP, nullptr,
                    nullptr);
  };
}

}  // namespace

// Zeros stay zeros under repeated transforms, and take FFTW as long as any other numbers.
Square::Square(int n)
    : data_(fftw_alloc_complex(static_cast<std::size_t>(n) * static_cast<std::size_t>(n))) {
  spin::detail::import_wisdom(wisdom_of_f);
  forward_ = fftw_plan_dft_2d(n, n, data_, data_, FFTW_FORWARD, FFTW_MEASURE);
  inverse_ = fftw_plan_dft_2d(n, n, data_, data_, FFTW_BACKWARD, FFTW_MEASURE);
  wisdom_of_f = spin::detail::export_wisdom();
  fftw_forget_wisdom();
  std::fill_n(data(), n * n, 0);
}

Square::~Square() {
  fftw_destroy_plan(forward_);
  fftw_destroy_plan(inverse_);
  fftw_free(data_);
}

void plan_f(int n) {
  const auto learnt = isolated([&] {
    const Square square(n);
    std::array<char, 60000> text{};
    wisdom_of_f.copy(text.data(), text.size() - 1);
    return text;
  });
  wisdom_of_f = learnt.data();
}

Work f_transforms(int n) {
  return [square = std::make_shared<Square>(n)] {
    square->forward();
    square->inverse();
  };
}

Work fft_floor(int n) {
  const auto buffer = std::make_shared<spin::detail::Buffer>(4 * static_cast<std::size_t>(n));
  fftw_complex *a = reinterpret_cast<fftw_complex*>(buffer->data()), *b = a + n;
  using Plan = std::shared_ptr<fftw_plan_s>;
  const Plan forward(fftw_plan_dft_1d(n, a, b, FFTW_FORWARD, FFTW_PATIENT), fftw_destroy_plan);
  const Plan inverse(fftw_plan_dft_1d(n, b, a, FFTW_BACKWARD, FFTW_PATIENT), fftw_destroy_plan);
  fftw_forget_wisdom();
  return [n, buffer, forward, inverse] {
    for (int i = 0; i < n; ++i) {
      fftw_execute(forward.get());
      fftw_execute(inverse.get());
    }
  };
}

Work sharp_pair(int n) { return sharp_jobs(n, {{SHARP_ALM2MAP, 0}, {SHARP_MAP2ALM, 0}}); }

Work sharp_shallow_water(int n) {
  return sharp_jobs(n, {{SHARP_ALM2MAP, 1},
                        {SHARP_ALM2MAP, 0},
                        {SHARP_ALM2MAP, 0},
                        {SHARP_MAP2ALM, 1},
                        {SHARP_MAP2ALM, 1},
                        {SHARP_MAP2ALM, 0}});
}

}  // namespace bench
