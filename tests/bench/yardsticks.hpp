// What spin is measured against. Each gives one piece of work, on one thread, ready to be timed.
#pragma once

#include "measure.hpp"

namespace bench {

/// F: one forward and one inverse in-place complex n × n FFTW transform, planned by FFTW_MEASURE.
/// Planning takes long, so the first call for each n must be `plan_f`, in the main process.
void plan_f(int n);
Work f_transforms(int n);

/// The 2n one-dimensional transforms of a complex step, from cache, by FFTW's best plans.
Work fft_floor(int n);

/// libsharp's synthesis and analysis of a real field of degree n/2 - 1 on a Gauss grid.
Work sharp_pair(int n);

/// Its transforms for a stage of shallow water, likewise: the wind, the vorticity and the height to
/// the grid, and two fluxes and the kinetic energy back. Vectors have spin 1.
Work sharp_shallow_water(int n);

/// An IMEX-BDF4 step of Ginzburg-Landau as the paper has it: on the whole doubled grid, with
/// two-dimensional FFTs and a sparse LU.
Work plain_step(int n);

}  // namespace bench
