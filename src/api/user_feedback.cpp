#include "api/user_feedback.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "case/layout.hpp"
#include "core/random.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {

SurfaceReader::SurfaceReader(const Case& c)
    : noise_(c.sensors.noise),
      seed_(c.sensors.seed),
      transform_(FourierGrid(c)),
      h_(FourierGrid(c).field_size()),
      q_(h_),
      readings_(h_) {
  const std::vector<Point> positions = sensor_positions(c);
  if (positions.empty()) return;
  sensors_.emplace(FourierGrid(c), positions);
  readings_.resize(positions.size());
}

Surface SurfaceReader::read(double time, Observation& film) {
  transform_.to_field(film.height(), h_);
  transform_.to_field(film.flux(), q_);
  if (sensors_) {
    sensors_->sample(film.height(), readings_);
  } else {
    std::ranges::copy(h_, readings_.begin());
  }
  for (double& h : h_) h += 1;
  for (double& q : q_) q += 2.0 / 3;
  for (double& reading : readings_) reading += 1;
  if (noise_ > 0) {
    // A round time ends in zero bits, which are moved to the top so that seeds and times cannot cancel.
    Random random(seed_, std::rotl(std::bit_cast<std::uint64_t>(time), 32));
    for (double& reading : readings_) reading += noise_ * random.normal();
  }
  return {time, h_, q_, readings_};
}

namespace {

class UserFeedback : public Feedback {
 public:
  UserFeedback(const Case& c, FeedbackLaw law)
      : law_(std::move(law)), reader_(c), interval_(c.sensors.interval) {}

  void respond(double time, Observation& film, std::span<double> amplitudes) override {
    std::ranges::fill(amplitudes, 0);
    law_(reader_.read(time, film), amplitudes);
  }
  double interval() const override { return interval_; }

 private:
  FeedbackLaw law_;
  SurfaceReader reader_;
  double interval_;
};

}  // namespace

std::unique_ptr<Feedback> user_feedback(const Case& c, FeedbackLaw law) {
  if (!law) return nullptr;
  if (c.sensors.delay > 0) {
    throw InputError(
        fmt::format("sensors.delay = {}: must be 0 for a law of your own, which can keep earlier "
                    "readings itself",
                    c.sensors.delay));
  }
  return std::make_unique<UserFeedback>(c, std::move(law));
}

}  // namespace stillfilm
