#include <fmt/format.h>

#include <numeric>
#include <utility>

#include "api/controller_parts.hpp"
#include "core/serial_blas.hpp"
#include "io/controller_file.hpp"

namespace stillfilm {

std::span<const double> ControllerParts::update(std::span<const double> heights, bool acting, bool partial) {
  if (heights.size() != sensors.size()) {
    throw InputError(fmt::format("{} heights were given: there must be one for each of the {} sensors",
                                 heights.size(), sensors.size()));
  }
  double sum = 0, count = 0;
  for (std::size_t i = 0; i < heights.size(); ++i) {
    if (partial && std::isnan(heights[i])) continue;
    if (!std::isfinite(heights[i]))
      throw InputError(fmt::format("the height of sensor {} is {}: each must be finite{}", i, heights[i],
                                   partial ? ", or NaN" : ""));
    sum += heights[i];
    ++count;
  }
  // Later readings may show a film in trouble, which is no reason to leave it without a controller.
  const double mean = count > 0 ? sum / count : 1;
  if (has_read ? mean < 0.01 || mean > 20 : mean < 0.3 || mean > 3) {
    throw InputError(
        fmt::format("the heights have a mean of {:.3g}: they must be in film thicknesses, so that the flat "
                    "film reads 1; divide them by its thickness",
                    mean));
  }
  has_read = has_read || count > 0;
  const SerialBlas serial_blas;
  const double time = std::exchange(updates, acting ? updates + 1 : 0) * model->timing.interval;
  return chain.update({.time = time, .readings = heights}, acting);
}

Controller::Controller(const std::filesystem::path& file)
    : Controller(std::make_unique<ControllerParts>(
          std::make_shared<const ControllerModel>(read_controller_file(file)))) {}

Controller::Controller(std::unique_ptr<ControllerParts> parts) : parts_(std::move(parts)) {
  // BLAS's first use sets up a work space, which does not belong in a real-time loop.
  update(std::vector<double>(sensors().size(), 1));
  reset();
}

Controller::Controller(Controller&&) noexcept = default;
Controller& Controller::operator=(Controller&&) noexcept = default;
Controller::~Controller() = default;

const std::vector<Point>& Controller::sensors() const { return parts_->sensors; }
const std::vector<Point>& Controller::actuators() const { return parts_->model->actuators.positions(); }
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

void Controller::reset() {
  parts_->chain.reset();
  parts_->has_read = false;
  parts_->updates = 0;
}

}  // namespace stillfilm
