#pragma once

#include "physics/kernel/equations.hpp"

namespace stillfilm {

/// One output of a model, from its unknowns and its inputs. Nothing allocates after construction.
class OutputField {
 public:
  OutputField(const std::shared_ptr<const Kernel>& kernel, Observable output, const FourierGrid& grid);

  /// fill(component, spectrum) writes each of those that the output needs. `result` is their scratch.
  template <class Fill>
  void evaluate(const Fill& fill, Spectrum& result) {
    for (const int component : needed_) {
      fill(component, result);
      y_.set(component, result);
    }
    evaluate(result);
  }

 private:
  void evaluate(Spectrum& result);

  FourierGrid grid_;
  Equations equations_;
  std::vector<int> needed_;
  ModeArray y_;
  WorkerColumns column_;
  Team alone_{1};
};

}  // namespace stillfilm
