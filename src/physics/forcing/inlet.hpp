// A strip of wall before x = 0 blows the inlet's waves and noise. The noise is a sum of many lines with
// seeded frequencies and phases, so it is a function of the time alone, and has no state to store.
#pragma once

#include "linalg/dense.hpp"
#include "physics/forcing/forcing.hpp"
#include "physics/plate/inlet_flow.hpp"

namespace stillfilm {

/// Nothing allocates in a step.
class InletForcing final : public Forcing {
 public:
  InletForcing(const Plant& plant, const Inlet& inlet);

  void reseed(std::uint64_t seed);

  /// Beyond this a Cubic cannot follow it.
  double longest_step() const;
  std::string_view input() const override { return "f"; }
  void begin(double time, double dt, Cubic& f) override;

 private:
  FourierGrid grid_;
  InletFlow flow_;
  bool noisy_;
  std::vector<Complex> strip_;  // By n.
  std::vector<double> frequencies_;
  // [m][line]: the flow in the mode m ≥ 0 is Σ forward exp(−iωt) + backward exp(iωt).
  ComplexMatrix forward_, backward_;
  Matrix fit_;  // From values at the nodes of a step to a Cubic.
  ComplexMatrix values_;
};

}  // namespace stillfilm
