// A strip of wall before x = 0 blows the inlet's waves and noise. The noise is a sum of many lines with
// seeded frequencies and phases, so it is a function of the time alone, and has no state to store.
#pragma once

#include "core/aligned.hpp"
#include "linalg/dense.hpp"
#include "physics/forcing/forcing.hpp"
#include "physics/plate/inlet_flow.hpp"

namespace stillfilm {

/// Nothing allocates in a step.
class InletForcing final : public Forcing {
 public:
  InletForcing(const Plant& plant, const Inlet& inlet);

  void reseed(std::uint64_t seed);

  /// Beyond this a cubic cannot follow it to this accuracy.
  double longest_step(double accuracy) const;
  std::string_view input() const override { return "f"; }
  void begin(double time, double dt) override;
  void add_input(int column, Column f) const override;

 private:
  FourierGrid grid_;
  InletFlow flow_;
  bool noisy_;
  AlignedVector<ComplexPack> strip_;  // By the column.
  std::vector<double> frequencies_;
  // [line][m]: the flow in the mode m ≥ 0 is Σ cosine cos(ωt) + sine sin(ωt).
  ComplexMatrix cosines_, sines_;
  Matrix fit_;                        // From values at the nodes of a step to a cubic.
  AlignedVector<ComplexPack> turns_;  // exp(iωt) of each line, at those nodes.
  ComplexMatrix flows_;               // [slot][term of the cubic]
};

}  // namespace stillfilm
