#include "analysis/placement/refine.hpp"

#include <nlopt.h>

#include <exception>
#include <memory>

namespace stillfilm {
namespace {

struct Minimisation {
  const NumbersCost& cost;
  nlopt_opt optimiser;
  std::exception_ptr failure;
};

// No exception may cross NLopt's C frames.
double evaluate_numbers(unsigned size, const double* numbers, double* /*gradient*/, void* data) {
  auto& problem = *static_cast<Minimisation*>(data);
  try {
    if (const std::optional<double> value = problem.cost({numbers, numbers + size})) return *value;
  } catch (...) {
    problem.failure = std::current_exception();
  }
  nlopt_force_stop(problem.optimiser);
  return 0;
}

}  // namespace

void minimise(std::vector<double> start, const Refinement& refinement, std::array<double, 2> bounds,
              const NumbersCost& cost) {
  if (start.empty()) return;
  // BOBYQA needs two unknowns.
  const nlopt_algorithm algorithm = start.size() == 1 ? NLOPT_LN_SBPLX : NLOPT_LN_BOBYQA;
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimiser(
      nlopt_create(algorithm, start.size()), nlopt_destroy);
  if (!optimiser) throw std::bad_alloc();
  Minimisation problem{cost, optimiser.get()};
  nlopt_set_min_objective(optimiser.get(), evaluate_numbers, &problem);
  nlopt_set_lower_bounds1(optimiser.get(), bounds[0]);
  nlopt_set_upper_bounds1(optimiser.get(), bounds[1]);
  nlopt_set_initial_step1(optimiser.get(), refinement.step);
  nlopt_set_xtol_abs1(optimiser.get(), refinement.step / 100);
  nlopt_set_maxeval(optimiser.get(), refinement.evaluations);
  double lowest = 0;
  // However it stops, the points that it has tried stand.
  nlopt_optimize(optimiser.get(), start.data(), &lowest);
  if (problem.failure) std::rethrow_exception(problem.failure);
}

void refine_points(std::vector<Point> points, const FourierGrid& grid, const Refinement& refinement,
                   const PointsCost& cost) {
  const std::size_t dimensions = grid.nz() == 1 ? 1 : 2;
  std::vector<double> start;
  for (std::size_t i = 1; i < points.size(); ++i) {
    start.push_back(points[i].x);
    if (dimensions == 2) start.push_back(points[i].z);
  }
  minimise(start, refinement, {-HUGE_VAL, HUGE_VAL}, [&](const std::vector<double>& coordinates) {
    for (std::size_t i = 0; i < coordinates.size(); ++i) {
      Point& point = points[1 + i / dimensions];
      (i % dimensions == 0 ? point.x : point.z) = coordinates[i];
    }
    return cost(points);
  });
}

}  // namespace stillfilm
