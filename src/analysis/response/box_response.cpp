// A box has waves that grow, so its small plant is a choice of its own waves. The others leave their steady
// gain.
#include "analysis/response/rig_response.hpp"
#include "control/estimators/modal_states.hpp"
#include "core/exponential.hpp"
#include "core/parallel.hpp"
#include "physics/lagged_mode.hpp"
#include "physics/modal_film.hpp"

namespace stillfilm {
namespace {

constexpr long most_plant_waves = 1024;

/// A reading gains `at_first` of a command, and then later × fall^n; each with its conjugate.
struct PulseTerm {
  long mode;
  Complex at_first, later, fall;
  double merit = 0;

  Complex at(Complex turn) const { return at_first + later / (turn - fall); }
  PulseTerm conjugate() const { return {mode, std::conj(at_first), std::conj(later), std::conj(fall)}; }
};

class BoxPulses {
 public:
  BoxPulses(const Rig& rig, const std::vector<Point>& outputs, const Monitor& monitor)
      : timing_(rig.timing()), wait_(static_cast<long>(timing_.delay / timing_.interval + 1e-9) + 1) {
    const FourierGrid& grid = rig.plant.grid;
    const ModalFilm film(rig.plant, monitor);
    const JetShape shape(grid, rig.jet_size);
    const std::vector<Mode> modes = half_plane(grid);
    const double begun = wait_ * timing_.interval - timing_.delay;
    for (long i = 0; i < std::ssize(modes); ++i) {
      for (const ModalState& state :
           modal_states(modes[i], lagged(film(modes[i]), timing_.lag), shape(modes[i]))) {
        const Complex pole = state.pole,
                      residue = state.input * state.height * (modes[i] == Mode{} ? 0.5 : 1);
        if (pole.real() > neutral_growth) band = std::max(band, std::abs(pole.imag()));
        if (std::abs(residue) < 1e-18) continue;
        terms_.push_back(
            {i, residue * begun * mean_exponential(pole * begun),
             residue * timing_.interval * mean_exponential(pole * timing_.interval) * std::exp(pole * begun),
             std::exp(pole * timing_.interval)});
      }
    }
    const auto waves_at = [&](const std::vector<Point>& points, double sign) -> ComplexMatrix {
      return ComplexMatrix::NullaryExpr(std::ssize(points), std::ssize(modes), [&](long i, long j) {
        return std::polar(1.0, sign * grid.phase(modes[j], points[i]));
      });
    };
    read_ = waves_at(outputs, 1);
    blown_ = waves_at(rig.jets, -1).transpose();
    band = std::min(band > 0 ? 1.1 * band : 0.5, pi / timing_.interval);
    rank();
  }

  /// With only so many of its waves; the others are steady.
  ComplexMatrix at(double frequency, long kept) const {
    const Complex turn = std::polar(1.0, frequency * timing_.interval);
    ComplexVector own = ComplexVector::Zero(read_.cols()), mirrored = own;
    for (long i = 0; const PulseTerm& term : terms_) {
      const Complex seen = i++ < kept ? turn : 1;
      own[term.mode] += term.at(seen);
      mirrored[term.mode] += std::conj(term.conjugate().at(seen));
    }
    return (summed(own) + summed(mirrored).conjugate()) * std::pow(turn, -static_cast<double>(wait_));
  }

  long count() const { return std::ssize(terms_); }
  long lasting() const { return std::ranges::count(terms_, HUGE_VAL, &PulseTerm::merit); }

  /// Its states are the real and imaginary parts of the waves, and then the commands on their way.
  SmallPlant plant(long kept) const {
    const long jets = blown_.cols(), order = 2 * kept + wait_ * jets, oldest = order - jets;
    SmallPlant plant{Matrix::Zero(order, order), Matrix::Zero(order, jets), Matrix::Zero(read_.rows(), order),
                     Matrix::Zero(read_.rows(), jets), timing_.interval};
    ComplexVector direct = ComplexVector::Zero(read_.cols());
    for (long i = 0; i < count(); ++i) {
      const PulseTerm& term = terms_[i];
      direct[term.mode] += i < kept ? term.at_first : term.at(1);
      if (i >= kept) continue;
      const double size = std::sqrt(std::abs(term.later)) + 1e-150;
      plant.a.block(2 * i, 2 * i, 2, 2) << term.fall.real(), -term.fall.imag(), term.fall.imag(),
          term.fall.real();
      plant.a.block(2 * i, oldest, 1, jets) = size * blown_.row(term.mode).real();
      plant.a.block(2 * i + 1, oldest, 1, jets) = size * blown_.row(term.mode).imag();
      const ComplexVector seen = 2 / size * term.later * read_.col(term.mode);
      plant.c.middleCols(2 * i, 2) << seen.real(), -seen.imag();
    }
    plant.c.rightCols(jets) = 2 * summed(direct).real();
    plant.b.middleRows(2 * kept, jets).setIdentity();
    plant.a.block(2 * kept + jets, 2 * kept, oldest - 2 * kept, oldest - 2 * kept).setIdentity();
    return plant;
  }

  double band = 0;

 private:
  ComplexMatrix summed(const ComplexVector& by_mode) const {
    return ComplexMatrix(read_ * by_mode.asDiagonal()) * blown_;
  }

  /// By how far each departs from its steady gain within the band.
  void rank() {
    for (PulseTerm& term : terms_) {
      const double nearest =
          std::clamp(std::arg(term.fall), -band * timing_.interval, band * timing_.interval);
      for (const double angle : {nearest, band * timing_.interval, -band * timing_.interval})
        term.merit = std::max(term.merit, std::abs(term.at(std::polar(1.0, angle)) - term.at(1)));
      if (std::abs(term.fall) > 1 - 1e-9) term.merit = HUGE_VAL;
    }
    std::ranges::stable_sort(terms_, std::greater{}, &PulseTerm::merit);
  }

  Timing timing_;
  long wait_;  // The updates until a command first shows.
  std::vector<PulseTerm> terms_;
  ComplexMatrix read_, blown_;
};

}  // namespace

RigResponse box_response(const Rig& rig, const std::vector<Point>& outputs, const Monitor& monitor) {
  const BoxPulses pulses(rig, outputs, monitor);
  const Timing timing = rig.timing();
  RigResponse result{
      pulses.band, response_frequencies(pulses.band, timing.interval, timing.delay + rig.plant.grid.length(),
                                        std::ssize(outputs) * std::ssize(rig.jets))};
  result.values.resize(result.frequencies.size());
  parallel_for(std::ssize(result.values), monitor, [&](int i, const Monitor&) {
    result.values[i] = pulses.at(result.frequencies[i], pulses.count());
  });
  const auto error_with = [&](long kept, double enough) {
    double worst = 0;
    for (long i = std::ranges::upper_bound(result.frequencies, result.band) - result.frequencies.begin();
         i-- > 0 && worst <= enough;) {
      monitor.throw_if_stopped();
      const Eigen::ArrayXXd size = result.values[i].cwiseAbs();
      worst = std::max(worst, ((pulses.at(result.frequencies[i], kept) - result.values[i]).array().abs() /
                               size.max(0.1 * size.maxCoeff()))
                                  .maxCoeff());
    }
    return worst;
  };
  long kept = pulses.lasting();
  const long most = std::min(pulses.count(), std::max(kept, most_plant_waves));
  while (kept < most && error_with(kept, response_tolerance / 2) > response_tolerance / 2)
    kept = std::min(most, kept + 1 + kept / 12);
  result.plant = pulses.plant(kept);
  result.plant.error = error_with(kept, HUGE_VAL);
  return result;
}

}  // namespace stillfilm
