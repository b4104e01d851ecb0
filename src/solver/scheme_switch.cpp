#include "solver/scheme_switch.hpp"

namespace spin::detail {

// From the stability functions: where each ends on the negative real axis, and the shares of a
// stiff implicit term that an explicit one may add to it or take from it.
const LocalSymbol::Limits& stability_limits(Scheme scheme) {
  static constexpr LocalSymbol::Limits of_bdf4{0.71, 1.0 / 15, 0.2}, of_ark4{4.2, 0.39, 1};
  return scheme == Scheme::imex_bdf4 ? of_bdf4 : of_ark4;
}

SchemeSwitch::SchemeSwitch(const Context& run)
    : run_(run),
      usual_scheme_(run.plan.scheme),
      usual_method_(kind_of(usual_scheme_).make(run.dynamics, run.plan.method)) {}

Method& SchemeSwitch::method() {
  if (run_.plan.may_switch) run_.dynamics.use(is_implicit_ ? Fluxes::expanded : Fluxes::as_written);
  if (!is_implicit_) return *usual_method_;
  if (!implicit_method_) implicit_method_ = rosenbrock4.make(run_.dynamics, run_.plan.method);
  return *implicit_method_;
}

void SchemeSwitch::exchange(Scheme& scheme, std::unique_ptr<Method>& method) {
  std::swap(usual_scheme_, scheme);
  std::swap(usual_method_, method);
}

void SchemeSwitch::renew(std::unique_ptr<Method> method) {
  implicit_method_.reset();
  is_implicit_ = is_implicit_ && run_.plan.may_switch;
  Scheme scheme = run_.plan.scheme;
  if (method) exchange(scheme, method);
}

bool SchemeSwitch::go_implicit(double t) {
  try {
    if (!implicit_method_) check_memory(run_.plan, Scheme::rosenbrock4, true);
    is_implicit_ = true;
  } catch (const Error& error) {
    next_look_ = never;
    run_.warnings.once("stiff", "at t = ", t, " the explicit part is stiff, but ",
                       std::string_view(error.what()).substr(std::string_view("spin: ").size()));
  }
  return is_implicit_;
}

void SchemeSwitch::report(double t) {
  if (std::exchange(run_.report.scheme, scheme()) != scheme()) run_.report.switches.push_back(t);
}

void SchemeSwitch::with_symbol(const Moment& now, double h,
                               FunctionRef<void(const LocalSymbol&)> use) const {
  try {
    Tangent tangent(run_.dynamics, Wanted::symbol);
    LocalSymbol symbol(run_.dynamics, tangent);
    tangent.linearise_about(now.u, now.t);
    symbol.update();
    symbol.require_forward(now.t, h);
    use(symbol);
  } catch (const NotFinite&) {
  }
}

void SchemeSwitch::add_variables(Variables& all) {
  all.add("is_implicit", &is_implicit_, 2);
  all.add("has_begun", &has_begun_, 2);
  all.add("next_look", &next_look_, 2);
  all.add("look_interval", &interval, 2);
  const History history = usual_method_->history();
  for (size_t i = 0; i < history.counts.size(); ++i)
    all.add(text("history", i + 1), history.counts[i]);
  for (size_t i = 0; i < history.arrays.size(); ++i)
    all.add(text("history", i + 1), history.arrays[i]);
}

bool SchemeSwitch::after_loading(int version) {
  if (version < 2) next_look_ = never;  // that release had no switching
  return !run_.plan.may_switch && std::exchange(is_implicit_, false);
}

}  // namespace spin::detail
