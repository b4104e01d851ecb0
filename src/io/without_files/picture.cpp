// Stands in for pictures in a build without libpng and giflib.
#include <spin/io/page.hpp>

#include "io/without_files/unavailable.hpp"

namespace spin {

using detail::unavailable;

void save_png(const std::string&, const Field<double>&, const PictureOptions&) {
  unavailable("save_png");
}

void save_png(const std::string&, const Field<std::complex<double>>&, const PictureOptions&) {
  unavailable("save_png");
}

void save_png(const std::string&, const Field<double>&, const VectorField&, const PictureOptions&) {
  unavailable("save_png");
}

void save_png(const std::string&, const VectorField&, const PictureOptions&) {
  unavailable("save_png");
}

void GifWriter::operator()(double, const Field<double>&, const VectorField&) const {
  unavailable("GifWriter");
}

GifWriter::GifWriter(const std::string&, const GifOptions&) { unavailable("GifWriter"); }

void GifWriter::begin(const RunInfo&) const { unavailable("GifWriter"); }
void GifWriter::add(double, const detail::AnyState&) const { unavailable("GifWriter"); }

HtmlWriter::HtmlWriter(const std::string&, const HtmlOptions&) { unavailable("HtmlWriter"); }
void HtmlWriter::begin(const RunInfo&) const { unavailable("HtmlWriter"); }
void HtmlWriter::operator()(double, const detail::AnyState&) const { unavailable("HtmlWriter"); }

}  // namespace spin
