#include "control/design/steady_surface.hpp"

#include "control/design/steady_problem.hpp"

namespace stillfilm {
namespace {

/// It only keeps the jets from patterns that move the surface by less than a hundredth of their speed.
constexpr double least_price = 1e-4;
/// Beyond this the commands are as good as none.
constexpr double highest_price = 1e16;

/// Grows the film from the flat one, in as few stages as Newton's method allows.
SteadySurface grown_surface(SteadyProblem& problem, const Monitor& monitor) {
  double share = 0;
  Vector x = problem.flat();
  for (double stride = 1; share < 1 && stride > 0.05;) {
    monitor.progress("finding the steady surface", share);
    const double next = std::min(1.0, share + stride);
    problem.aim_at(next);
    Vector trial = share > 0 ? Vector(x * next / share) : problem.improved(x);
    if (newton_krylov(problem.change(), trial,
                      {.tolerance = 1e-9 * trial.norm() + 1e-13, .most_evaluations = 400}, monitor)) {
      x = std::move(trial);
      share = next;
    } else {
      stride /= 2;
    }
  }
  monitor.progress("finding the steady surface", 1);
  SteadySurface surface = problem.surface_of(x);
  surface.share = share;
  return surface;
}

/// The largest of the commands, as a share of what is allowed them.
double strain_of(const SteadySurface& surface, const ActuatorSet& actuators) {
  double strain = 0;
  for (long i = 0; const double a : surface.amplitudes) {
    const ActuatorGroup& group = actuators.of(i++);
    strain = std::max(
        strain, std::abs(a) / (steady_share_of_limit * (a > 0 ? group.highest() : -group.lowest()) + 1e-12));
  }
  return strain;
}

}  // namespace

SteadySurface nearest_steady_surface(const Rig& rig, const Monitor& monitor) {
  SteadyProblem problem(rig, true);
  double price = least_price, nonlinear_factor = 1;
  const auto linear_strain = [&] {
    problem.set_price(price);
    problem.aim_at(1);
    return strain_of(problem.surface_of(problem.improved(problem.flat())), rig.actuators);
  };
  SteadySurface surface;
  do {
    while (nonlinear_factor * linear_strain() > 1 && price < highest_price) price *= 1.25;
    surface = grown_surface(problem, monitor);
    nonlinear_factor = 1.01 * strain_of(surface, rig.actuators) / linear_strain();
  } while (strain_of(surface, rig.actuators) > 1 && price < highest_price);
  surface.limited = price > least_price;
  return surface;
}

SteadySurface dented_surface(const Rig& rig, const Monitor& monitor) {
  SteadyProblem problem(rig, false);
  return grown_surface(problem, monitor);
}

}  // namespace stillfilm
