// An n × n complex array with FFTW's measured in-place plans.
#pragma once

#include <fftw3.h>

#include <complex>

namespace bench {

class Square {
 public:
  explicit Square(int n);
  Square(const Square&) = delete;
  Square& operator=(const Square&) = delete;
  ~Square();

  [[nodiscard]] std::complex<double>* data() const {
    return reinterpret_cast<std::complex<double>*>(data_);
  }
  void forward() const { fftw_execute(forward_); }
  void inverse() const { fftw_execute(inverse_); }

 private:
  fftw_complex* data_;
  fftw_plan forward_, inverse_;
};

}  // namespace bench
