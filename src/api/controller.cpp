#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <utility>

#include "api/controller_parts.hpp"
#include "control/sensors/missing_reading.hpp"
#include "core/serial_blas.hpp"
#include "io/controller_file.hpp"

namespace stillfilm {

namespace {

/// Of the readings that are not missing, or else of those that might be heights in some other unit.
std::optional<double> mean_reading(std::span<const double> heights, bool partial) {
  const auto mean_of = [&](const auto& counts) {
    double sum = 0, count = 0;
    for (const double height : heights) {
      if (!counts(height)) continue;
      sum += height;
      ++count;
    }
    return count > 0 ? std::optional(sum / count) : std::nullopt;
  };
  if (const auto mean = mean_of(std::not_fn(is_missing_reading))) return mean;
  return mean_of([&](double height) { return !partial || (height > 0 && std::isfinite(height)); });
}

}  // namespace

void ControllerParts::imagine_past(const Matrix& backcast) {
  const long count = std::ssize(readings);
  for (long first = 0; first < backcast.rows(); first += count) {
    auto heights = Vector::Map(imagined.data(), count).setOnes();
    for (long i = 0; i < count; ++i)
      heights += (std::isnan(readings[i]) ? 0 : readings[i] - 1) * backcast.col(i).segment(first, count);
    chain.update({.readings = imagined}, false);
  }
}

std::span<const double> ControllerParts::update(std::span<const double> heights, bool acting, bool partial) {
  if (heights.size() != sensors.size()) {
    throw InputError(fmt::format("{} heights were given: there must be one for each of the {} sensors",
                                 heights.size(), sensors.size()));
  }
  const SerialBlas serial_blas;
  const Readout* readout = model->readout ? &*model->readout : nullptr;
  const double shift = std::abs(model->slope);
  // Nothing but infinities comes of dividing by a thickness of zero.
  const bool may_skip = partial && !std::ranges::all_of(heights, [](double h) { return std::isinf(h); });
  for (std::size_t i = 0; i < heights.size(); ++i) {
    if (!may_skip && !std::isfinite(heights[i]))
      throw InputError(fmt::format("the height of sensor {} is {}: each must be finite{}", i, heights[i],
                                   partial ? ", or NaN" : ""));
    readings[i] = readout ? 1 + (heights[i] - readout->levels[i]) / readout->spreads[i] : heights[i] + shift;
    if (readout ? !std::isfinite(readings[i]) : is_missing_reading(readings[i])) readings[i] = NAN;
  }
  // Later readings may show a film in trouble, which is no reason to leave it without a controller.
  const std::optional<double> mean =
      readout ? std::nullopt
              : mean_reading(model->slope != 0 ? readings : heights, partial || model->slope != 0);
  if (mean && (has_read ? !partial && is_missing_reading(*mean) : *mean < 0.3 || *mean > 3 - 1.3 * shift)) {
    if (model->slope != 0)
      throw InputError(fmt::format(
          "the slopes have a mean of {:.3g}: they must be in radians, so that the flat film reads 0",
          *mean - 1));
    throw InputError(
        fmt::format("the heights have a mean of {:.3g}: they must be in film thicknesses, so that the flat "
                    "film reads 1; divide them by its thickness",
                    *mean));
  }
  if (readout && !has_read) imagine_past(readout->backcast);
  has_read = has_read || mean || readout;
  const double time = std::exchange(updates, acting ? updates + 1 : 0) * model->timing.interval;
  return chain.update({.time = time, .readings = readings}, acting);
}

Controller::Controller(const std::filesystem::path& file)
    : Controller(std::make_unique<ControllerParts>(
          std::make_shared<const ControllerModel>(read_controller_file(file)))) {}

Controller::Controller(std::unique_ptr<ControllerParts> parts) : parts_(std::move(parts)) {
  // BLAS's first use sets up a work space, which does not belong in a real-time loop.
  update(std::vector<double>(sensors().size(), 1 - std::abs(parts_->model->slope)));
  reset();
}

Controller::Controller(Controller&&) noexcept = default;
Controller& Controller::operator=(Controller&&) noexcept = default;
Controller::~Controller() = default;

const std::vector<Point>& Controller::sensors() const { return parts_->sensors; }
const std::vector<Point>& Controller::actuators() const { return parts_->actuators; }
double Controller::interval() const { return parts_->model->timing.interval; }
double Controller::delay() const { return parts_->model->timing.delay; }
std::span<const double> Controller::update(std::span<const double> heights) {
  return parts_->update(heights, true);
}
void Controller::observe(std::span<const double> heights) { parts_->update(heights, false); }
std::span<const double> Controller::update_partial(std::span<const double> heights) {
  return parts_->update(heights, true, true);
}

void Controller::observe_partial(std::span<const double> heights) { parts_->update(heights, false, true); }

double Controller::flow() const {
  Estimator* estimator = parts_->chain.estimator();
  return estimator ? estimator->flow().value_or(1) : 1;
}

void Controller::reset() {
  parts_->chain.reset();
  parts_->has_read = false;
  parts_->updates = 0;
}

}  // namespace stillfilm
