#include "analysis/placement/refine.hpp"

#include <nlopt.h>

#include <exception>
#include <memory>

namespace stillfilm {
namespace {

struct PointsProblem {
  std::vector<Point> points;
  int dimensions;
  const PointsCost& cost;
  nlopt_opt optimiser;
  std::exception_ptr failure;
};

// No exception may cross NLopt's C frames.
double evaluate_points(unsigned size, const double* coordinates, double* /*gradient*/, void* data) {
  auto& problem = *static_cast<PointsProblem*>(data);
  for (unsigned i = 0; i < size; ++i) {
    Point& point = problem.points[1 + i / problem.dimensions];
    (i % problem.dimensions == 0 ? point.x : point.z) = coordinates[i];
  }
  try {
    if (const std::optional<double> value = problem.cost(problem.points)) return *value;
  } catch (...) {
    problem.failure = std::current_exception();
  }
  nlopt_force_stop(problem.optimiser);
  return 0;
}

}  // namespace

void refine_points(std::vector<Point> points, const FourierGrid& grid, const Refinement& refinement,
                   const PointsCost& cost) {
  const int dimensions = grid.nz() == 1 ? 1 : 2;
  std::vector<double> coordinates;
  for (std::size_t i = 1; i < points.size(); ++i) {
    coordinates.push_back(points[i].x);
    if (dimensions == 2) coordinates.push_back(points[i].z);
  }
  if (coordinates.empty()) return;

  // BOBYQA needs two unknowns.
  const nlopt_algorithm algorithm = coordinates.size() == 1 ? NLOPT_LN_SBPLX : NLOPT_LN_BOBYQA;
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimiser(
      nlopt_create(algorithm, coordinates.size()), nlopt_destroy);
  if (!optimiser) throw std::bad_alloc();
  PointsProblem problem{std::move(points), dimensions, cost, optimiser.get()};
  nlopt_set_min_objective(optimiser.get(), evaluate_points, &problem);
  nlopt_set_initial_step1(optimiser.get(), refinement.step);
  nlopt_set_xtol_abs1(optimiser.get(), refinement.step / 100);
  nlopt_set_maxeval(optimiser.get(), refinement.evaluations);
  double lowest = 0;
  // However it stops, the points that it has tried stand.
  nlopt_optimize(optimiser.get(), coordinates.data(), &lowest);
  if (problem.failure) std::rethrow_exception(problem.failure);
}

}  // namespace stillfilm
