// All of spin, except <spin/app.hpp>, <spin/matrices.hpp> and <spin/mpi.hpp>.
#pragma once

// First, so that its compile errors come without a long chain of includes.
#include <spin/dsl/faults.hpp>

#include <spin/adjoint/trajectory.hpp>
#include <spin/analysis/harmonics.hpp>
#include <spin/analysis/points.hpp>
#include <spin/dsl/conditions.hpp>
#include <spin/dsl/derivatives.hpp>
#include <spin/dsl/equation.hpp>
#include <spin/dsl/functions.hpp>
#include <spin/dsl/inputs.hpp>
#include <spin/dsl/layers.hpp>
#include <spin/dsl/nonlocal.hpp>
#include <spin/dsl/sample.hpp>
#include <spin/field/arithmetic.hpp>
#include <spin/field/calculus.hpp>
#include <spin/field/field.hpp>
#include <spin/field/grid.hpp>
#include <spin/field/inner.hpp>
#include <spin/field/sample.hpp>
#include <spin/field/vector_field.hpp>
#include <spin/io/netcdf.hpp>
#include <spin/io/page.hpp>
#include <spin/io/picture.hpp>
#include <spin/io/progress.hpp>
#include <spin/solver/solver.hpp>
#include <spin/solver/tendency.hpp>
#include <spin/steady/steady.hpp>
#include <spin/support/error.hpp>
#include <spin/support/version.hpp>
