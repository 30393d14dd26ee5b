#include "control/identification/learning.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "control/identification/predictive_law.hpp"

namespace stillfilm {
namespace {

// A jet is trusted once the square of its effect is this many times that of the effect's error, and its
// dither is this share of its commands.
constexpr double least_evidence = 8, wanted_evidence = 40, least_dither_share = 0.02;
// A model's error grows with the commands, so it weighs on them: by this share of what it cannot foresee.
constexpr double caution = 0.02;
// The share of its commands that may pass the limit, if the law is switched on at any moment of the logs.
constexpr double clipped_share = 0.04;

/// The stage's channels, cut where readings were lost.
std::vector<LogPiece> pieces_of(const std::vector<Recording>& logs, const LearningStage& stage,
                                bool own_zeros) {
  const long sensors = std::ssize(stage.sensors.indices), jets = std::ssize(stage.jets.indices);
  std::vector<LogPiece> pieces;
  for (const Recording& log : logs) {
    const long rows = log.rows();
    LogPiece whole(sensors + jets, rows);
    std::vector<bool> lost(rows);
    for (long i = 0; i < sensors; ++i) {
      const WholeSignal signal = made_whole(log.readings.col(stage.sensors.indices[i]));
      whole.row(i) = signal.values.transpose();
      // A sensor with no reading at all is merely of no use.
      if (std::isnan(signal.line.level)) continue;
      for (long n = 0; n < rows; ++n) {
        if (!own_zeros) whole(i, n) += signal.line.level + signal.line.slope * (n - 0.5 * (rows - 1));
        lost[n] = lost[n] || signal.lost[n];
      }
    }
    for (long j = 0; j < jets; ++j) {
      const Vector commands = log.commands.col(stage.jets.indices[j]);
      whole.row(sensors + j) = (commands.array() - (own_zeros ? commands.mean() : 0)).transpose();
    }
    for (long first = 0, end = 0; first < rows; first = ++end) {
      while (end < rows && !lost[end]) ++end;
      if (end > first) pieces.emplace_back(whole.middleCols(first, end - first));
    }
  }
  if (pieces.empty()) pieces.emplace_back(sensors + jets, 0);
  return pieces;
}

/// Orthonormal rows that take a class of waves across the slope out of a pattern: its real parts, each
/// followed by its imaginary part unless that is zero.
Matrix class_basis(const SpanClasses& classes, const SpanPattern& pattern, int index) {
  const int parts = classes.multiplicity(index);
  Matrix basis = Matrix::Zero(parts * pattern.size(), std::ssize(pattern.points));
  for (int c = 0; c < pattern.size(); ++c) {
    for (int shift = 0; shift < classes.order; ++shift) {
      const Complex wave =
          std::polar(std::sqrt(1.0 * parts / classes.order), 2 * pi * index * shift / classes.order);
      for (int part = 0; part < parts; ++part)
        basis(parts * c + part, pattern.points[c * classes.order + shift]) =
            part == 0 ? wave.real() : wave.imag();
    }
  }
  return basis;
}

/// Adds a filter between two bases to one between their points.
void add_in_points(Matrix& whole, const Matrix& part, const Matrix& outputs, const Matrix& inputs) {
  const long lags = part.cols() / inputs.rows();
  whole.conservativeResizeLike(Matrix::Zero(outputs.cols(), std::max(whole.cols(), lags * inputs.cols())));
  for (long lag = 0; lag < lags; ++lag) {
    whole.middleCols(lag * inputs.cols(), inputs.cols()) +=
        outputs.transpose() * part.middleCols(lag * inputs.rows(), inputs.rows()) * inputs;
  }
}

struct LoopedLaw {
  FilterForm filters;
  Matrix loop = {};
};

/// The logs' means are taken off, so the model's answer to a pulse counts only as far as its lags reach.
Matrix steady_loop(const FilterForm& law, const LagModel& model) {
  return steady_gain(law.cancel, model.sensors()) *
         steady_gain(model.pulse_response(model.lags()), model.jets());
}

/// An offset is the mean of a reading less the jets' own share. With that share left in, the law would forget
/// an offset more slowly by the gain of its loop.
FilterForm zeroed(FilterForm law, const Matrix& loop, long lags) {
  if (lags == 0) return law;
  ignore_slow_offsets(law, law.forecast.rows(), lags);
  if (loop.size() > 0) add_smooth_mean(law.own, loop, lags);
  return law;
}

class StageLearner {
 public:
  StageLearner(const std::vector<Recording>& logs, const LearningStage& stage, const LearningPlan& plan,
               const Monitor& monitor)
      : stage_(stage),
        plan_(plan),
        monitor_(monitor),
        pieces_(pieces_of(logs, stage, plan.zeroing_lags > 0)) {
    const long sensors = std::ssize(stage.sensors.indices), jets = std::ssize(stage.jets.indices);
    if (!stage.classes)
      learn_class(Matrix::Identity(sensors, sensors), Matrix::Identity(jets, jets), 0, false);
    for (int index = 0; stage.classes && index < stage.classes->distinct() && account.idle.size() < jets;
         ++index) {
      const SpanClasses& classes = *stage.classes;
      learn_class(class_basis(classes, classes.sensors, index), class_basis(classes, classes.jets, index),
                  index, classes.multiplicity(index) == 2);
    }
  }

  FilterForm form;
  Matrix loop;  ///< The steady gain from the commands, through the film, to the commands.
  LearntStage account;

 private:
  void learn_class(const Matrix& sensors, const Matrix& jets, int index, bool paired) {
    RegressionProblem problem{
        {}, sensors.cwiseAbs2() * stage_.importance, stage_.most_lags, stage_.least_lags, paired};
    for (const LogPiece& piece : pieces_) {
      problem.pieces.emplace_back(sensors.rows() + jets.rows(), piece.cols())
          << sensors * piece.topRows(sensors.cols()),
          jets * piece.bottomRows(jets.cols());
    }
    const Regression found = regress(problem, monitor_);
    std::vector<bool> trusted(jets.rows());
    for (long j = 0; j < jets.rows(); ++j) {
      const long first = paired ? j - j % 2 : j;
      trusted[j] = found.evidence[first] > least_evidence &&
                   found.dither[first] > least_dither_share * found.effort[first];
    }
    // Waves across the slope that die before the next sensors need no law.
    if (index == 0) note_trust(found, trusted, jets);
    const bool acts = std::ranges::count(trusted, true) > 0;
    const auto [law, own_loop] =
        acts ? stable_law(found, PredictiveLaw(found.model, problem.importance, trusted))
             : LoopedLaw{filters_for(found.model, Matrix::Zero(jets.rows(), found.model.channels))};
    if (acts || index == 0) {
      account.lags = std::max(account.lags, found.model.lags());
      account.next.add(found.next);
      account.ahead.add(found.ahead);
    }
    add_in_points(form.cancel, law.cancel, jets, sensors);
    add_in_points(form.own, law.own, jets, jets);
    add_in_points(loop, own_loop, jets, jets);
    add_in_points(form.forecast, law.forecast, sensors, sensors);
    add_in_points(form.answer, law.answer, sensors, jets);
  }

  void note_trust(const Regression& found, const std::vector<bool>& trusted, const Matrix& jets) {
    account.dither = found.dither.maxCoeff();
    for (long j = 0; j < jets.rows(); ++j) {
      if (trusted[j]) continue;
      for (long point = 0; point < jets.cols(); ++point) {
        if (jets(j, point) != 0) account.idle.push_back(stage_.jets.indices[point]);
      }
      // Evidence goes as the square of the dither, once it stands out from chance.
      const double beyond_chance = found.evidence[j] - 1 - 4 / std::sqrt(found.model.lags());
      if (beyond_chance > 0 && found.dither[j] > least_dither_share * found.effort[j])
        account.needed =
            std::fmax(account.needed, found.dither[j] * std::sqrt(wanted_evidence / (found.evidence[j] - 1)));
    }
  }

  double least_effort(const Regression& found, const PredictiveLaw& law) const {
    const double unforeseen = 1 - found.ahead.share();
    double effort = plan_.effort.value_or((1e-4 + caution * (std::isnan(unforeseen) ? 1 : unforeseen)) *
                                          law.typical_effect());
    for (int tries = 0; !plan_.effort && plan_.limit && tries < 12; ++tries) {
      monitor_.throw_if_stopped();
      Vector sizes = (law.gain(effort) * found.pasts).cwiseAbs().reshaped();
      std::ranges::sort(sizes, std::greater{});
      const double excess = sizes[static_cast<long>(clipped_share * sizes.size())] / *plan_.limit;
      if (excess < 1.05) break;
      effort *= std::min(excess * excess, 30.0);
    }
    return effort;
  }

  LoopedLaw stable_law(const Regression& found, const PredictiveLaw& law) {
    const double least = least_effort(found, law);
    for (const double factor : {1.0, 30.0, 1e3}) {
      const FilterForm filters = filters_for(found.model, law.gain(factor * least));
      // A box keeps what is blown into it, and so has no steady gain.
      for (const Matrix& steady : {steady_loop(filters, found.model), Matrix()}) {
        if (stabilises(zeroed(filters, steady, plan_.zeroing_lags), found.model)) return {filters, steady};
      }
    }
    account.stable = false;
    return {filters_for(found.model, law.gain(least))};
  }

  const LearningStage& stage_;
  const LearningPlan& plan_;
  const Monitor& monitor_;
  std::vector<LogPiece> pieces_;
};

/// The law's answer to the sensors `ahead` alone, where the others read what its model expects. Empty if that
/// does not die away.
Matrix feedforward_of(const FilterForm& law, const std::vector<int>& ahead) {
  const long sensors = law.forecast.rows(), jets = law.cancel.rows(), inputs = std::ssize(ahead);
  const long lags = 3 * law.cancel.cols() / sensors + 100;
  Matrix readings = Matrix::Zero(law.forecast.cols(), inputs),
         amplitudes = Matrix::Zero(law.answer.cols(), inputs), taps(jets, lags * inputs);
  const auto push = [](Matrix& past, const Matrix& newest) {
    past.bottomRows(past.rows() - newest.rows()) = past.topRows(past.rows() - newest.rows()).eval();
    past.topRows(newest.rows()) = newest;
  };
  for (long lag = 0; lag < lags; ++lag) {
    push(amplitudes, Matrix::Zero(jets, inputs));
    Matrix next = law.forecast * readings + law.answer * amplitudes;
    next(ahead, Eigen::indexing::all) = (lag == 0 ? 1.0 : 0.0) * Matrix::Identity(inputs, inputs);
    push(readings, next);
    taps.middleCols(lag * inputs, inputs) =
        law.cancel * readings + law.own * amplitudes.topRows(law.own.cols());
    amplitudes.topRows(jets) = taps.middleCols(lag * inputs, inputs);
  }
  return taps.rightCols(lags / 4 * inputs).norm() < 0.03 * taps.norm() ? taps : Matrix();
}

bool works(const LearntStage& stage) {
  return stage.idle.empty() && stage.stable && stage.ahead.share() > 0.5;
}

/// A sensor that two stages share is best foreseen from the one ahead of it.
void add_forecasts(FilterForm& whole, const FilterForm& part, const LearningStage& stage,
                   std::vector<bool>& done) {
  Members fresh{.among = stage.sensors.among};
  std::vector<int> rows;
  for (int i = 0; i < std::ssize(stage.sensors.indices); ++i) {
    const int sensor = stage.sensors.indices[i];
    if (done[sensor]) continue;
    done[sensor] = true;
    fresh.indices.push_back(sensor);
    rows.push_back(i);
  }
  set_part_of_filter(whole.forecast, fresh, stage.sensors, part.forecast(rows, Eigen::indexing::all));
  set_part_of_filter(whole.answer, fresh, stage.jets, part.answer(rows, Eigen::indexing::all));
}

}  // namespace

LearntLaw learn_law(const std::vector<Recording>& logs, const LearningPlan& plan, const Monitor& monitor) {
  // A stage takes its twin's law if it foresees less than this share of what that does.
  constexpr double least_foresight = 0.85;
  LearntLaw law;
  std::vector<FilterForm> parts;
  Matrix loop;
  std::vector<bool> forecast(logs[0].readings.cols());
  for (const LearningStage& stage : plan.stages) {
    monitor.progress("identifying", 1.0 * law.stages.size() / plan.stages.size());
    LearntStage account{.idle = stage.jets.indices};
    FilterForm& part = parts.emplace_back();
    Matrix own_loop;
    if (stage.importance.sum() > 0) {
      StageLearner learner(logs, stage, plan, monitor);
      part = std::move(learner.form);
      own_loop = std::move(learner.loop);
      account = std::move(learner.account);
      add_forecasts(law.form, part, stage, forecast);
    }
    const int twin = stage.twin.value_or(-1);
    const bool lacks =
        twin >= 0 && works(law.stages[twin]) &&
        !(works(account) && account.ahead.share() > least_foresight * law.stages[twin].ahead.share());
    if (const Matrix lent = lacks ? feedforward_of(parts[twin], plan.stages[twin].ahead) : Matrix();
        lent.size() > 0) {
      Members ahead{.among = stage.sensors.among};
      for (const int i : stage.ahead) ahead.indices.push_back(stage.sensors.indices[i]);
      set_part_of_filter(law.form.cancel, stage.jets, ahead, lent);
      account.idle.clear();
      account.borrowed = account.stable = true;
    } else if (part.cancel.size() > 0) {
      set_part_of_filter(law.form.cancel, stage.jets, stage.sensors, part.cancel);
      set_part_of_filter(law.form.own, stage.jets, stage.jets, part.own);
      if (own_loop.size() > 0) set_part_of_filter(loop, stage.jets, stage.jets, own_loop);
    }
    law.stages.push_back(std::move(account));
  }
  if (law.form.forecast.size() > 0) law.form = zeroed(std::move(law.form), loop, plan.zeroing_lags);
  monitor.progress("identifying", 1);
  return law;
}

void doubt_stage(const LearntStage& stage, const std::string& jets, const Monitor& monitor) {
  if (stage.borrowed) return;
  if (!stage.idle.empty()) {
    std::vector<int> numbers = stage.idle;
    for (int& number : numbers) ++number;
    const bool many = numbers.size() > 1;
    monitor.warn(fmt::format(
        "the logs do not show what actuator{} {} {}, so the law leaves {} idle. {}", many ? "s" : "",
        fmt::join(numbers, ", "), many ? "do" : "does", many ? "them" : "it",
        stage.lags == 0 ? "That needs a protected sensor further down"
                        : "Large waves may hide it: record another round under this law, with a dither "
                          "that leaves the waves small there"));
  } else if (stage.ahead.share() < 0.5) {
    monitor.warn(fmt::format(
        "for {} the model foresees only {:.0f}% of the protected sensors' variance, by the time that a "
        "command takes to reach them, so the law may do little. Record another round under it, with dither",
        jets, 100 * stage.ahead.share()));
  }
  if (!stage.stable)
    monitor.warn(fmt::format(
        "for {} the law does not stabilise even the model from the logs; try it with care, under a limit",
        jets));
}

}  // namespace stillfilm
