// The estimator of a controller that is made of filters. Its estimate is what the sensors would have read
// without the jets, and the amplitudes, at each of the last updates, newest first.
#pragma once

#include "control/controller/filters.hpp"

namespace stillfilm {

class InternalModel : public Estimator {
 public:
  /// It works with one of `designs`, or between two, as place() says. Its memory ends in `extra` numbers for
  /// a derived class.
  InternalModel(SharedController model, std::span<const FilterForm> designs, long extra = 0);

  void expect(std::span<double> heights) override;
  std::span<const Complex> correct(std::span<const double> heights, ActuatorBank& applied) override;
  void under_jets(std::span<double> waves) override;
  void advance(ActuatorBank& applied) override;
  std::span<Complex> memory() override { return memory_; }

  /// With the law that gives the commands of its filters.
  static Links links_of(std::unique_ptr<InternalModel> estimator);

 protected:
  using Part = Eigen::Map<Vector>;

  /// Counted in designs.
  virtual double place() { return 0; }
  std::span<double> extra() { return {amplitudes().data() + amplitudes_, std::size_t(extra_)}; }

 private:
  Part readings() { return {reinterpret_cast<double*>(memory_.data()), readings_}; }
  Part amplitudes() { return {readings().data() + readings_, amplitudes_}; }
  void add(Matrix FilterForm::*filter, const Part& past, long skipped, double sign, Part& sum);
  void add_readings(Matrix FilterForm::*filter, Part& sum) { add(filter, readings(), 0, 1, sum); }
  /// The amplitudes of this update are still to come, so such a filter begins at a lag of one.
  void add_amplitudes(Matrix FilterForm::*filter, double sign, Part& sum) {
    add(filter, amplitudes(), jets_, sign, sum);
  }

  SharedController model_;
  std::span<const FilterForm> designs_;
  long jets_, readings_ = 0, amplitudes_ = 0, extra_;  // The last three count what it remembers.
  std::vector<Complex> memory_;                        // Real numbers, two to each.
};

}  // namespace stillfilm
