#include "analysis/transfer/run_transfer.hpp"

#include <algorithm>
#include <numeric>
#include <span>

#include "physics/transfer/flat_transfer.hpp"

namespace stillfilm {
namespace {

/// The parts of ScalarCells::passed().
struct Passed {
  explicit Passed(std::span<const double> all)
      : taken(all.first(all.size() / 4)),
        carried(all.subspan(taken.size(), taken.size() + 1)),
        liquid(all.subspan(2 * taken.size() + 1, taken.size() + 1)),
        warmed(all.last(taken.size())) {}

  double bulk(std::size_t gate) const { return carried[gate] / liquid[gate]; }
  double flow() const {
    return std::reduce(liquid.begin(), liquid.end()) / static_cast<double>(liquid.size());
  }

  std::span<const double> taken, carried, liquid, warmed;
};

/// NaN where the film has saturated beyond what a number can tell.
std::vector<double> local_coefficients(const CarriedScalar& scalar, const Passed& passed) {
  std::vector<double> local;
  for (std::size_t i = 0; i < passed.taken.size(); ++i) {
    const double length = scalar.gates()[i + 1] - scalar.gates()[i];
    const double drive =
        (scalar.scalar().saturates() ? logarithmic_mean(passed.bulk(i), passed.bulk(i + 1)) : 1) +
        passed.warmed[i] / length;
    local.push_back(drive > 1e-200 ? passed.taken[i] / length / drive : NAN);
  }
  return local;
}

/// The last that is known stands for those after it.
double mean_along(const std::vector<double>& gates, const std::vector<double>& local) {
  double sum = 0, known = NAN;
  for (std::size_t i = 0; i < local.size(); ++i) {
    if (!std::isnan(local[i])) known = local[i];
    sum += known * (gates[i + 1] - gates[i]);
  }
  return sum / gates.back();
}

}  // namespace

RunTransfer::Local RunTransfer::at(double x) const {
  if (along.size() < 2) return {x, coefficient, flat_coefficient, bulk};
  const auto after = std::ranges::upper_bound(along.begin() + 1, along.end() - 1, x, {}, &Local::x),
             before = std::prev(after);
  const double share = (x - before->x) / (after->x - before->x);
  const auto between = [&](double Local::*figure, double part) {
    return std::lerp((*before).*figure, (*after).*figure, part);
  };
  const double inside = std::clamp(share, 0.0, 1.0);
  return {x, between(&Local::coefficient, inside), between(&Local::flat_coefficient, inside),
          std::max(0.0, between(&Local::bulk, share))};
}

RunTransfer measure_transfer(const CarriedScalar& scalar, const TransferLog& log, const Film& film,
                             double from, double now) {
  RunTransfer result{{scalar.scalar()}};
  result.imbalance = scalar.cells().imbalance();
  const std::optional<TransferLog::Means> means = log.means(from, now);
  if (!means || !(Passed(means->cells).flow() > 0 || !scalar.cells().grid().open)) return result;
  const std::vector<double>& gates = scalar.gates();
  const Passed passed(means->cells);
  const bool open = scalar.cells().grid().open;
  const Layers& layers = scalar.cells().layers();

  result.flat_thickness = thickness_for_flow(std::abs(passed.flow()), open ? film.wall_speed : 0);
  const FlatTransfer flat =
      open ? FlatTransfer::along_plate(result.scalar, layers, result.flat_thickness, film.wall_speed)
           : FlatTransfer::in_time(result.scalar, layers, result.flat_thickness);
  const auto flat_along = [&](const TransferLog::Means& over) {
    std::vector<double> local(gates.size() - 1);
    for (std::size_t i = 0; open && i < local.size(); ++i)
      local[i] = flat.coefficient(gates[i], gates[i + 1]);
    for (const auto& [begin, end, weight] : over.stretches) {
      if (!open)
        local[0] +=
            weight * flat.coefficient(std::max(0.0, scalar.age() - now + begin), scalar.age() - now + end);
    }
    return local;
  };
  const auto whole = [&](const std::vector<double>& amounts) {
    return mean_along(gates, local_coefficients(scalar, Passed(amounts)));
  };

  const std::vector<double> local = local_coefficients(scalar, passed), flat_local = flat_along(*means);
  result.coefficient = mean_along(gates, local);
  result.flat_coefficient = mean_along(gates, flat_local);
  // The cells are of second order, so the twin's error is four times theirs.
  result.error = std::abs(whole(means->twin) / result.coefficient - 1) / 3;
  result.bulk = 1 - (open ? passed.bulk(local.size()) : scalar.cells().bulk());
  result.flat_bulk = 1 - flat.bulk(open ? gates.back() : scalar.age());
  for (std::size_t i = 0; i < local.size(); ++i)
    result.along.push_back({(gates[i] + gates[i + 1]) / 2, local[i], flat_local[i],
                            1 - (passed.bulk(i) + passed.bulk(i + 1)) / 2});

  constexpr int parts = 4;
  double squares = 0;
  for (int part = 0; part < parts; ++part) {
    const auto own =
        log.means(std::lerp(from, now, 1.0 * part / parts), std::lerp(from, now, (part + 1.0) / parts));
    squares +=
        own ? std::pow(whole(own->cells) / mean_along(gates, flat_along(*own)) / result.enhancement() - 1, 2)
            : NAN;
  }
  result.sampling_error = std::sqrt(squares / (parts * (parts - 1)));
  return result;
}

}  // namespace stillfilm
