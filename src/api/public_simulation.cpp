#include "api/admit_case.hpp"
#include "api/user_feedback.hpp"
#include "case/resources.hpp"
#include "simulation/simulation.hpp"
#include "stillfilm/simulation.hpp"
#include "workflows/make_law.hpp"
#include "workflows/run/run_start.hpp"

namespace stillfilm {

struct Simulation::Parts {
  Parts(const Case& c, std::unique_ptr<Feedback> feedback) : loop(c, std::move(feedback)), reader(c) {}

  ClosedLoopSimulation loop;
  SurfaceReader reader;
};

Simulation::Simulation(const Case& c, FeedbackLaw law, const Monitor& monitor) {
  admit_case(c, monitor, true);
  require_resources(c, Work::run, {});
  parts_ = std::make_unique<Parts>(c, law ? user_feedback(c, std::move(law)) : make_law(c, monitor).feedback);
  apply_initial_from(c, parts_->loop, monitor);
}

Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

double Simulation::time() const { return parts_->loop.time(); }

FilmState Simulation::film() {
  Snapshot now = parts_->loop.snapshot();
  const std::span readings = parts_->reader.read(time(), parts_->loop.observation()).readings;
  return {.time = now.sample.t,
          .rms = now.sample.rms,
          .injected = now.sample.injected,
          .cost = now.sample.cost,
          .h = std::move(now.h),
          .q = std::move(now.q),
          .f = std::move(now.f),
          .amplitudes = std::move(now.amplitudes),
          .readings = {readings.begin(), readings.end()}};
}

void Simulation::advance_to(double time, const Monitor& monitor) { parts_->loop.advance_to(time, monitor); }
void Simulation::hold(std::span<const double> amplitudes) { parts_->loop.hold(amplitudes); }
SavedSimulation Simulation::save() const { return parts_->loop.state(); }
void Simulation::restore(const SavedSimulation& saved) { parts_->loop.restore(saved); }

}  // namespace stillfilm
