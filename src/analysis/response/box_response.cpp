// A box has waves that grow, so its small plant is a choice of its own waves. The others leave their steady
// gain.
#include "analysis/response/rig_response.hpp"
#include "control/estimators/modal_states.hpp"
#include "core/exponential.hpp"
#include "core/parallel.hpp"
#include "physics/actuators/driven_mode.hpp"
#include "physics/modal_film.hpp"

namespace stillfilm {
namespace {

constexpr long most_plant_waves = 1024;

/// A reading gains `at_first` of a group's command, and then later × fall^n; each with its conjugate.
struct PulseTerm {
  long mode;
  ComplexVector at_first, later;
  Complex fall;
  double merit = 0;

  Complex at(long group, Complex turn) const { return at_first[group] + later[group] / (turn - fall); }
};

class BoxPulses {
 public:
  BoxPulses(const Rig& rig, const std::vector<Point>& outputs, const Monitor& monitor)
      : timing_(rig.timing()), actuators_(rig.actuators) {
    const FourierGrid& grid = rig.plant.grid;
    const ModalFilm film(rig.plant, monitor);
    const std::vector<JetShape> shapes = shapes_of(grid, actuators_);
    const std::vector<Mode> modes = half_plane(grid);
    for (const ActuatorGroup& group : actuators_.groups) {
      waits_.push_back(static_cast<long>((timing_.delay + group.delay) / timing_.interval + 1e-9) + 1);
      worths_.push_back(std::abs(group.worth(grid, rig.plant.film)));
    }
    for (long i = 0; i < std::ssize(modes); ++i) {
      const Complex read =
          copies_of(grid, modes[i]) / 2.0 * reading_of(rig.sensors.slope, grid.k(modes[i].n));
      for (const ModalState& state : modal_states(modes[i], held_mode(film, modes[i], actuators_, shapes))) {
        if (state.pole.real() > neutral_growth) band = std::max(band, std::abs(state.pole.imag()));
        if (state.strongest_input() * std::abs(read * state.height) >= 1e-18)
          add_term(i, state, read * state.height);
      }
    }
    const auto waves_at = [&](const std::vector<Point>& points) -> ComplexMatrix {
      return ComplexMatrix::NullaryExpr(std::ssize(points), std::ssize(modes),
                                        [&](long i, long j) { return grid.wave(modes[j], points[i]); });
    };
    read_ = waves_at(outputs);
    blown_ = waves_at(rig.jets).adjoint();
    band = std::min(band > 0 ? 1.1 * band : 0.5, pi / timing_.interval);
    rank();
  }

  /// With only so many of its waves; the others are steady.
  ComplexMatrix at(double frequency, long kept) const {
    const Complex turn = std::polar(1.0, frequency * timing_.interval);
    ComplexMatrix values(read_.rows(), blown_.cols());
    for (int g = 0; g < actuators_.count(); ++g) {
      ComplexVector own = ComplexVector::Zero(read_.cols()), mirrored = own;
      for (long i = 0; const PulseTerm& term : terms_) {
        const Complex seen = i++ < kept ? turn : 1;
        own[term.mode] += term.at(g, seen);
        mirrored[term.mode] += term.at(g, std::conj(seen));
      }
      const auto [first, jets] = jets_of(g);
      values.middleCols(first, jets) = (summed(own, g) + summed(mirrored, g).conjugate()) *
                                       std::pow(turn, -static_cast<double>(waits_[g]));
    }
    return values;
  }

  long count() const { return std::ssize(terms_); }
  long lasting() const { return std::ranges::count(terms_, HUGE_VAL, &PulseTerm::merit); }

  /// Its states are the real and imaginary parts of the waves, and then the commands on their way.
  SmallPlant plant(long kept) const {
    const long all = blown_.cols(), waiting = std::ranges::max(waits_) * all, order = 2 * kept + waiting;
    SmallPlant plant{Matrix::Zero(order, order), Matrix::Zero(order, all), Matrix::Zero(read_.rows(), order),
                     Matrix::Zero(read_.rows(), all), timing_.interval};
    for (int g = 0; g < actuators_.count(); ++g) {
      const auto [first, jets] = jets_of(g);
      const long felt = 2 * kept + (waits_[g] - 1) * all + first;
      ComplexVector direct = ComplexVector::Zero(read_.cols());
      for (long i = 0; i < count(); ++i) {
        const PulseTerm& term = terms_[i];
        direct[term.mode] += i < kept ? term.at_first[g] : term.at(g, 1);
        if (i >= kept) continue;
        const double size = std::sqrt(term.later.norm()) + 1e-150;
        plant.a.block(2 * i, 2 * i, 2, 2) << term.fall.real(), -term.fall.imag(), term.fall.imag(),
            term.fall.real();
        const ComplexRow driven = term.later[g] / size * blown_.row(term.mode).segment(first, jets);
        plant.a.block(2 * i, felt, 2, jets) << driven.real(), driven.imag();
        plant.c.middleCols(2 * i, 2) << 2 * size * read_.col(term.mode).real(),
            -2 * size * read_.col(term.mode).imag();
      }
      plant.c.middleCols(felt, jets) = 2 * summed(direct, g).real();
    }
    plant.b.middleRows(2 * kept, all).setIdentity();
    plant.a.block(2 * kept + all, 2 * kept, waiting - all, waiting - all).setIdentity();
    return plant;
  }

  /// For each jet, the size of the flow that a unit command is worth.
  Eigen::ArrayXd worths() const {
    return Eigen::ArrayXd::NullaryExpr(blown_.cols(),
                                       [&](long jet) { return worths_[actuators_.group_of(jet)]; });
  }

  double band = 0;

 private:
  void add_term(long mode, const ModalState& state, Complex read) {
    const Complex pole = state.pole;
    PulseTerm& term =
        terms_.emplace_back(PulseTerm{mode, ComplexVector(actuators_.count()),
                                      ComplexVector(actuators_.count()), std::exp(pole * timing_.interval)});
    for (int g = 0; g < actuators_.count(); ++g) {
      const double begun = waits_[g] * timing_.interval - timing_.delay - actuators_.groups[g].delay;
      const Complex residue = state.input_of(g) * read;
      term.at_first[g] = residue * begun * mean_exponential(pole * begun);
      term.later[g] =
          residue * timing_.interval * mean_exponential(pole * timing_.interval) * std::exp(pole * begun);
    }
  }

  /// The first of a group, and their number.
  std::pair<long, long> jets_of(int group) const {
    const std::span own = actuators_.part(group, std::span(blown_.data(), blown_.cols()));
    return {own.data() - blown_.data(), std::ssize(own)};
  }

  ComplexMatrix summed(const ComplexVector& by_mode, int group) const {
    const auto [first, jets] = jets_of(group);
    return ComplexMatrix(read_ * by_mode.asDiagonal()) * blown_.middleCols(first, jets);
  }

  /// By how far each departs from its steady gain within the band.
  void rank() {
    for (PulseTerm& term : terms_) {
      const double nearest =
          std::clamp(std::arg(term.fall), -band * timing_.interval, band * timing_.interval);
      for (const double angle : {nearest, band * timing_.interval, -band * timing_.interval}) {
        for (int g = 0; g < actuators_.count(); ++g)
          term.merit =
              std::max(term.merit, std::abs(term.at(g, std::polar(1.0, angle)) - term.at(g, 1)) / worths_[g]);
      }
      if (std::abs(term.fall) > 1 - 1e-9) term.merit = HUGE_VAL;
    }
    std::ranges::stable_sort(terms_, std::greater{}, &PulseTerm::merit);
  }

  Timing timing_;
  ActuatorSet actuators_;
  std::vector<long> waits_;  // For each group, the updates until a command first shows.
  std::vector<double> worths_;
  std::vector<PulseTerm> terms_;
  ComplexMatrix read_, blown_;
};

}  // namespace

RigResponse box_response(const Rig& rig, const std::vector<Point>& outputs, const Monitor& monitor) {
  const BoxPulses pulses(rig, outputs, monitor);
  const Timing timing = rig.timing();
  RigResponse result{pulses.band,
                     response_frequencies(pulses.band, timing.interval,
                                          timing.delay + rig.actuators.latency() + rig.plant.grid.length(),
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
      const auto size_of = [&](const ComplexMatrix& values) -> Eigen::ArrayXXd {
        return values.array().abs().rowwise() / pulses.worths().transpose();
      };
      const Eigen::ArrayXXd size = size_of(result.values[i]);
      worst = std::max(worst, (size_of(pulses.at(result.frequencies[i], kept) - result.values[i]) /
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
