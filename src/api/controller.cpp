// The constructor that reads a file is with its format, in output/controller_file.cpp.
#include "stillfilm/controller.hpp"

#include "control/estimators/kalman_estimator.hpp"
#include "core/threads.hpp"

namespace stillfilm {

Controller::Controller(std::shared_ptr<const ControllerModel> model)
    : state_(std::make_unique<ControllerState>(std::move(model))) {
  // Neither BLAS's threads nor its first use, which sets up a work space, belong in a real-time loop.
  set_threads(0);
  update(std::vector<double>(sensors().size(), 1));
}

Controller::Controller(Controller&&) noexcept = default;
Controller& Controller::operator=(Controller&&) noexcept = default;
Controller::~Controller() = default;

const std::vector<Point>& Controller::sensors() const { return state_->sensors(); }
const std::vector<Point>& Controller::actuators() const { return state_->model().actuators.positions(); }
double Controller::interval() const { return state_->model().interval; }
double Controller::delay() const { return state_->model().delay; }

std::span<const double> Controller::update(std::span<const double> heights) {
  state_->read(heights);
  return state_->act();
}

void Controller::observe(std::span<const double> heights) {
  state_->read(heights);
  state_->rest();
}

void Controller::reset() { state_->restore(std::vector<double>(state_->memory_size())); }

}  // namespace stillfilm
