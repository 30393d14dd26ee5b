#include "spectral/fftw_plan.hpp"

#include <fftw3.h>

#include <mutex>

#include "core/aligned.hpp"
#include "core/fork.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

// FFTW's planner is not thread-safe.
std::mutex planner_mutex;
[[maybe_unused]] const bool planner_survives_fork = hold_across_fork<planner_mutex>();

fftw_complex* as_fftw(const Complex* p) { return reinterpret_cast<fftw_complex*>(const_cast<Complex*>(p)); }

}  // namespace

FftwPlan::FftwPlan(Direction direction, int size, int count, Spacing in, Spacing out) {
  // An estimating planner looks only at the alignment of its arrays. Buffered plans would allocate as they
  // run.
  AlignedVector<Complex> source(1);
  AlignedVector<Complex> target(1);
  const std::scoped_lock lock(planner_mutex);
  fftw_plan plan = fftw_plan_many_dft(1, &size, count, as_fftw(source.data()), nullptr, in.stride,
                                      in.distance, as_fftw(target.data()), nullptr, out.stride, out.distance,
                                      direction == Direction::to_modes ? FFTW_FORWARD : FFTW_BACKWARD,
                                      FFTW_ESTIMATE | FFTW_NO_BUFFERING);
  if (plan == nullptr) throw NumericalError("FFTW could not plan a transform");
  plan_.reset(plan, [](fftw_plan finished) {
    const std::scoped_lock destroy_lock(planner_mutex);
    fftw_destroy_plan(finished);
  });
}

void FftwPlan::operator()(const Complex* in, Complex* out) const {
  fftw_execute_dft(plan_.get(), as_fftw(in), as_fftw(out));
}

}  // namespace stillfilm
