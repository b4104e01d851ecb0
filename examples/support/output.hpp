// An example's pictures and movie.
#pragma once

#include <optional>

#include "support/program.hpp"

namespace example {

/// The example's times before t_end, then doublings of the last of them, then t_end. A longer run
/// thus keeps the times of a shorter one.
[[nodiscard]] std::vector<double> picture_times(const Setup& setup, double t_end);

/// What a picture shows.
struct Scene {
  spin::Field<double> field;
  std::optional<spin::VectorField> vectors{};
};

/// That of an unknown, as the example asks.
[[nodiscard]] Scene scene_of(const Setup& setup, const spin::Field<double>& f);
[[nodiscard]] Scene scene_of(const Setup& setup, const spin::Field<std::complex<double>>& f);
[[nodiscard]] Scene scene_of(const Setup& setup, const spin::VectorField& f);

class Pictures {
 public:
  /// A run that is `resumed` leaves the earlier movies alone, and starts another.
  Pictures(const Program& program, bool resumed);

  void draw(double t, const Scene& scene);
  void add_to_movie(double t, const Scene& scene);

  /// Says where the files went.
  void list() const;

 private:
  const Program& program_;
  std::vector<std::string> stills_;
  std::string movie_path_;
  std::optional<spin::GifWriter> movie_;  // on the first process
  bool movie_has_frames_ = false;
};

/// Writes the picture, and the other files asked for, of a solution that does not depend on time.
void save_solution(const Program& program, const spin::Field<double>& solution);

}  // namespace example
