#include <CLI/CLI.hpp>
#include <filesystem>
#include <iostream>
#include <spin/support/error.hpp>

#include "report.hpp"

int main(int argc, char** argv) {
  bench::Settings settings;
  std::string only;
  CLI::App app("Times spin's steps in units of F, a forward and an inverse n x n FFT.");
  app.option_defaults()->always_capture_default();
  app.add_option("--sizes", settings.sizes, "Grid sizes")
      ->delimiter(',')
      ->check(CLI::Range(8, 32768));
  app.add_option("--eig-up-to", settings.eig_up_to,
                 "The largest size for etdrk4_eig, whose set-up goes as n^4");
  app.add_option("--largest", settings.largest, "The size for the check of scaling")
      ->check(CLI::Range(8, 32768));
  app.add_option("--seconds", settings.duration, "The least time for each figure")
      ->check(CLI::PositiveNumber);
  app.add_option("--only", only, "One of the tables")
      ->check(CLI::IsMember({"steps", "targets", "sizes", "tolerance", "flows", "stiff", "nonlocal",
                             "steady", "inputs", "layers", "adjoint"}));
  app.add_option("--out", settings.out, "The folder for the CSV files")->take_last();
  CLI11_PARSE(app, argc, argv);

  spin::set_warning_handler({});  // the small grids are too coarse, which does not matter here
  const auto wants = [&](const char* table) { return only.empty() || only == table; };
  try {
    std::filesystem::create_directories(settings.out);
    if (wants("steps")) bench::report_steps(settings);
    if (wants("targets")) bench::report_targets(settings);
    if (wants("sizes")) bench::report_sizes(settings);
    if (wants("tolerance")) bench::report_tolerance(settings);
    if (wants("flows")) bench::report_flows(settings);
    if (wants("stiff")) bench::report_stiff(settings);
    if (wants("nonlocal")) bench::report_nonlocal(settings);
    if (wants("steady")) bench::report_steady(settings);
    if (wants("inputs")) bench::report_inputs(settings);
    if (wants("layers")) bench::report_layers(settings);
    if (wants("adjoint")) bench::report_adjoint(settings);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
  std::cout << "\nThe CSV files are in " << settings.out << '\n';
}
