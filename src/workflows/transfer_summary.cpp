#include "workflows/transfer_summary.hpp"

#include <fmt/format.h>

#include "case/transfer_rules.hpp"
#include "physics/scales.hpp"

namespace stillfilm {
namespace {

constexpr double harmless_cell_error = 0.01, harmless_sampling_error = 0.03;

}  // namespace

void add_transfer(Json& summary, const Transfer& transfer, const Film& film) {
  const Scalar& scalar = transfer.scalar;
  const std::string number(scalar.kind->number);
  summary["transfer"][scalar.kind->section] = {{"enhancement", transfer.enhancement()},
                                               {number, transfer.number()},
                                               {"flat_" + number, transfer.flat_number()},
                                               {"peclet", scalar.peclet},
                                               {"error", transfer.error}};
  const Scales si(film);
  const double unit = scalar.from_wall ? si.conductance : si.metres / si.seconds / scalar.peclet;
  if (unit == 0) return;
  const std::string key = scalar.from_wall ? "heat_transfer_w_per_m2_k" : "mass_transfer_m_per_s";
  summary["si"][key] = transfer.coefficient * unit;
  summary["si"]["flat_" + key] = transfer.flat_coefficient * unit;
}

void add_run_transfer(Json& summary, const RunTransfer& transfer, const Case& c, const std::string& bulk,
                      const Monitor& monitor) {
  add_transfer(summary, transfer, c.film);
  const Scalar& scalar = transfer.scalar;
  const std::string_view section = scalar.kind->section;
  summary["transfer"][section].update(
      {{"sampling_error", transfer.sampling_error},
       {bulk, transfer.bulk},
       {"flat_" + bulk, transfer.flat_bulk},
       {"imbalance", transfer.imbalance},
       {"cells", {{"ny", scalar.cells.ny}, {"refinement", scalar.cells.refinement}}}});
  const std::optional<double> gas = scalar.from_wall ? c.film.heat.value().gas_temperature : std::nullopt;
  if (gas) summary["si"][bulk + "_temperature_k"] = *gas + transfer.bulk * temperature_drop(c.film);
  if (!scalar.from_wall) summary["si"][bulk + "_saturation"] = transfer.bulk;

  if (transfer.error > harmless_cell_error) {
    monitor.warn(
        fmt::format("{0}.ny = {1} and {0}.refinement = {2} are too coarse: the transfer may be off by "
                    "{3:.2g}%. Double both",
                    section, scalar.cells.ny, scalar.cells.refinement, 100 * transfer.error));
  }
  if (transfer.sampling_error > harmless_sampling_error) {
    monitor.warn(fmt::format(
        "the transfer of [{}] has not settled: its mean is uncertain by {:.2g}%. Raise simulation.end",
        section, 100 * transfer.sampling_error));
  }
  if (scalar.from_wall && caution_of_evaporation(c, 1).empty()) {
    if (const std::string caution = caution_of_evaporation(c, transfer.enhancement()); !caution.empty())
      monitor.warn(caution);
  }
}

}  // namespace stillfilm
