#include "control/identification/regression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/parallel.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

constexpr long most_regressors = 1600, most_sensor_groups = 10, fold_blocks = 30, sampled_pasts = 300;
constexpr double most_products = 2e10;  // In one pass over the logs.
// The data fall into five folds. One chooses the lags, and another is never seen.
constexpr int folds = 5, choosing_fold = 1, unseen_fold = 3;

struct Row {
  const LogPiece* piece;
  long n;
  int fold;
};

/// The products of each row's past, and of the row itself, which comes last.
struct Products {
  Matrix all;
  long channels;

  long size() const { return all.rows() - channels; }
  auto among_past() const { return all.topLeftCorner(size(), size()); }
  auto past_with_row() const { return all.topRightCorner(size(), channels); }

  /// The lower Cholesky factor of the past's, with this share of their diagonal added.
  Matrix factor(double ridge) const {
    Matrix raised = among_past();
    raised.diagonal() = raised.diagonal() * (1 + ridge) + Vector::Constant(size(), 1e-150);
    return cholesky_factor(std::move(raised));
  }
  /// The weights of the first `count` numbers of the past, with a column for each channel.
  Matrix solution(const Matrix& factor, long count) const {
    const auto lower = factor.topLeftCorner(count, count).triangularView<Eigen::Lower>();
    return lower.transpose().solve(lower.solve(past_with_row().topRows(count)));
  }
  /// Of the errors that they leave.
  Matrix errors(const Matrix& weights) const {
    const long count = weights.rows();
    const Matrix cross = weights.transpose() * past_with_row().topRows(count);
    return all.bottomRightCorner(channels, channels) - cross - cross.transpose() +
           weights.transpose() * (all.topLeftCorner(count, count) * weights);
  }
};

class Regressor {
 public:
  Regressor(const RegressionProblem& problem, const Monitor& monitor)
      : problem_(problem),
        monitor_(monitor),
        pieces_(problem.pieces),
        sensors_(problem.importance.size()),
        channels_(pieces_[0].rows()) {
    for (std::size_t i = 0; problem.paired && i < problem.pieces.size(); ++i) {
      LogPiece turned = problem.pieces[i];
      for (long pair = 0; pair < channels_; pair += 2) {
        turned.row(pair).swap(turned.row(pair + 1));
        turned.row(pair) *= -1;
      }
      pieces_.push_back(std::move(turned));
    }
  }

  Regression fit() && {
    const long most = affordable_lags();
    take_rows(std::min(most, 8L), most);
    const Products first = products(Vector::Ones(std::ssize(rows_)), [](int) { return true; });
    const Matrix rough = first.solution(first.factor(1e-9), first.size()).leftCols(sensors_).transpose();
    const Vector calm = calmness(errors_of(rough), 0, sensors_);
    lags_ = most;
    choose_lags(calm);

    take_rows(lags_, lags_);
    Regression result{.model = {chosen_, channels_}};
    Matrix unseen = chosen_;
    const Matrix errors = errors_of(chosen_);
    const long width = group_width();
    result.evidence = Vector::Zero(channels_ - sensors_);
    for (long from = 0; from < sensors_; from += width)
      refit(from, std::min(width, sensors_ - from), calmness(errors, from, std::min(width, sensors_ - from)),
            unseen, result);
    judge({unseen, channels_}, calmness(errors, 0, sensors_), result);
    measure_dither(result);
    return result;
  }

 private:
  long affordable_lags() const {
    long rows = 0, longest = 0;
    for (const LogPiece& piece : pieces_) {
      rows += piece.cols();
      longest = std::max(longest, piece.cols());
    }
    const long regressors =
        std::min({most_regressors, rows / 5, std::lround(std::sqrt(most_products / rows))});
    const long lags = std::min(
        {problem_.most_lags, longest / 4, std::max(regressors / channels_, rows >= 10 * channels_ ? 2L : 0)});
    if (lags >= 2 && rows >= 100) return lags;
    throw InputError(fmt::format(
        "the logs have {} rows, and {} in one piece: a law for so many sensors and actuators needs at "
        "least {} and 8, and better thousands",
        rows, longest, std::max(100L, 10 * channels_)));
  }

  // A turned copy of a row shares its fold.
  void take_rows(long lags, long skipped) {
    lags_ = lags;
    rows_.clear();
    long total = 0;
    for (const LogPiece& piece : problem_.pieces) total += piece.cols();
    for (long before = 0; const LogPiece& piece : pieces_) {
      for (long n = skipped; n < piece.cols(); ++n)
        rows_.push_back({&piece, n, static_cast<int>((before + n) % total * fold_blocks / total % folds)});
      before += piece.cols();
    }
  }

  void write_past(const Row& row, Eigen::Ref<Vector> past) const {
    for (long lag = 0; lag < lags_; ++lag)
      past.segment(lag * channels_, channels_) = row.piece->col(row.n - 1 - lag);
  }

  Products products(const Vector& weights, bool (*counts)(int fold)) const {
    constexpr long batch = 512;
    constexpr int parts = 2;
    const long size = (lags_ + 1) * channels_;
    std::array<Matrix, parts> sums;
    parallel_for(parts, monitor_, [&](int part, const Monitor& polled) {
      sums[part] = Matrix::Zero(size, size);
      Matrix columns(size, batch);
      for (long first = part * batch; first < std::ssize(rows_); first += parts * batch) {
        polled.throw_if_stopped();
        long filled = 0;
        for (long i = first; i < std::min(first + batch, std::ssize(rows_)); ++i) {
          if (!counts(rows_[i].fold)) continue;
          write_past(rows_[i], columns.col(filled));
          columns.col(filled).tail(channels_) = rows_[i].piece->col(rows_[i].n);
          columns.col(filled++) *= std::sqrt(weights[i]);
        }
        add_lower_products(sums[part], columns.leftCols(filled));
      }
    });
    sums[0] += sums[1];
    sums[0].triangularView<Eigen::StrictlyUpper>() = sums[0].transpose();
    return {std::move(sums[0]), channels_};
  }

  /// Sensors × rows.
  Matrix errors_of(const Matrix& weights) const {
    Matrix errors(sensors_, std::ssize(rows_));
    Vector past(lags_ * channels_);
    for (long i = 0; const Row& row : rows_) {
      write_past(row, past);
      errors.col(i++) = row.piece->col(row.n).head(sensors_) - weights * past;
    }
    return errors;
  }

  /// For each row, the inverse of these sensors' mean square error near it.
  Vector calmness(const Matrix& errors, long from, long count) const {
    const Eigen::ArrayXXd squares = errors.middleRows(from, count).array().square();
    const Vector own = (squares.colwise() / (squares.rowwise().mean() + 1e-300)).colwise().mean().transpose();
    const long reach = std::max(12L, 64 / count);
    Vector weights(own.size());
    for (long first = 0, end = 0; first < own.size(); first = end) {
      while (end < own.size() && rows_[end].piece == rows_[first].piece) ++end;
      for (long i = first; i < end; ++i) {
        const long low = std::max(first, i - reach), high = std::min(end, i + reach + 1);
        weights[i] = 1 / (own.segment(low, high - low).mean() + 1e-6);
      }
    }
    return weights / weights.mean();
  }

  /// The fewest that predict the sensors all but as well as any.
  void choose_lags(const Vector& calm) {
    const Products trained =
                       products(calm, [](int fold) { return fold != choosing_fold && fold != unseen_fold; }),
                   held = products(calm, [](int fold) { return fold == choosing_fold; });
    const long most = lags_;
    double least = HUGE_VAL;
    for (const double ridge : {1e-5, 1e-8, 1e-11}) {
      const Matrix factor = trained.factor(ridge);
      for (long lags = std::min(most, problem_.least_lags), last = 0; last < most;
           last = lags, lags = std::min(most, lags + 1 + lags / 8)) {
        monitor_.throw_if_stopped();
        const Matrix weights = trained.solution(factor, lags * channels_);
        const double loss = held.errors(weights).diagonal().head(sensors_).array().max(1e-300).log().mean();
        if (!(loss < least - 0.01) && chosen_.size() > 0) continue;
        least = loss;
        chosen_ = weights.leftCols(sensors_).transpose();
        ridge_ = ridge;
      }
    }
    lags_ = chosen_.cols() / channels_;
  }

  /// Neighbours share their weights, to save work.
  long group_width() const {
    const double pass = std::ssize(rows_) * std::pow(lags_ * channels_, 2);
    const long groups = std::clamp(std::lround(2 * most_products / pass), 1L, most_sensor_groups),
               step = problem_.paired ? 2 : 1;
    return (sensors_ / step + groups - 1) / groups * step;
  }

  void refit(long from, long count, const Vector& calm, Matrix& unseen, Regression& result) const {
    Products seen = products(calm, [](int fold) { return fold != unseen_fold; });
    unseen.middleRows(from, count) =
        seen.solution(seen.factor(ridge_), seen.size()).middleCols(from, count).transpose();
    seen.all += products(calm, [](int fold) { return fold == unseen_fold; }).all;
    const Matrix factor = seen.factor(ridge_), weights = seen.solution(factor, seen.size());
    result.model.weights.middleRows(from, count) = weights.middleCols(from, count).transpose();

    const Vector variances =
        seen.errors(weights).diagonal() / (std::ssize(rows_) - seen.size()) * (problem_.paired ? 2 : 1);
    for (long jet = 0; jet < result.evidence.size(); ++jet) {
      const auto own = Eigen::seqN(sensors_ + jet, lags_, channels_);
      const Matrix spread = factor.triangularView<Eigen::Lower>().solve(
          Matrix(Matrix::Identity(seen.size(), seen.size())(Eigen::indexing::all, own)));
      const Matrix effect = weights(own, Eigen::seqN(from, count));
      const Vector squares =
          effect.cwiseProduct(solve_real(spread.transpose() * spread, effect)).colwise().sum().transpose();
      result.evidence[jet] = std::max(
          result.evidence[jet],
          (squares.array() / (variances.segment(from, count).array().abs() + 1e-300)).maxCoeff() / lags_);
    }
  }

  void judge(const LagModel& model, const Vector& calm, Regression& result) const {
    const Vector& importance = problem_.importance;
    const long count = std::min(4 * lags_ + 200, 2000L), jets = model.jets();
    const Vector energy = (importance.transpose() * model.pulse_response(count).cwiseAbs2())
                              .reshaped(jets, count)
                              .colwise()
                              .sum()
                              .transpose();
    long ahead = 1;
    // The answer of a plant that is unstable never ends.
    for (double sum = energy[0]; (sum < energy.sum() / 2 || 2 * ahead < problem_.least_lags) &&
                                 ahead < std::min(2 * lags_ + 20, count);
         ++ahead)
      sum += energy[ahead];

    const long stride = std::max(1L, std::ssize(rows_) / (folds * sampled_pasts));
    Vector past(lags_ * channels_);
    std::vector<double> pasts;
    for (long i = 0; i < std::ssize(rows_); i += stride) {
      const auto [piece, first, fold] = rows_[i];
      write_past(rows_[i], past);
      if (i / stride % folds == 0) pasts.insert(pasts.end(), past.begin(), past.end());
      for (long n = first; fold == unseen_fold && n < std::min(first + ahead, piece->cols()); ++n) {
        const Vector measured = piece->col(n).head(sensors_), predicted = model.weights * past;
        const HeldOut one{calm[i] * importance.dot((measured - predicted).cwiseAbs2()),
                          calm[i] * importance.dot(measured.cwiseAbs2())};
        if (n == first) result.next.add(one);
        if (n == first + ahead - 1) result.ahead.add(one);
        std::shift_right(past.begin(), past.end(), channels_);
        past.head(channels_) << predicted, piece->col(n).tail(jets);
      }
    }
    result.pasts = Matrix::Map(pasts.data(), past.size(), std::ssize(pasts) / past.size());
  }

  // A law knows this update's readings too.
  void measure_dither(Regression& result) const {
    const long jets = channels_ - sensors_;
    const Products all = products(Vector::Ones(std::ssize(rows_)), [](int) { return true; });
    const Matrix news =
        all.errors(all.solution(all.factor(1e-11), all.size())) / (std::ssize(rows_) - all.size());
    Matrix read = news.topLeftCorner(sensors_, sensors_);
    read.diagonal() = read.diagonal().cwiseAbs() * (1 + 1e-9) + Vector::Constant(sensors_, 1e-150);
    const Matrix told =
        news.bottomLeftCorner(jets, sensors_) * solve_real(read, news.topRightCorner(sensors_, jets));
    result.dither = (news.bottomRightCorner(jets, jets) - told).diagonal().cwiseMax(0).cwiseSqrt();
    result.effort = (all.all.diagonal().tail(jets) / std::ssize(rows_)).cwiseSqrt();
  }

  const RegressionProblem& problem_;
  const Monitor& monitor_;
  std::vector<LogPiece> pieces_;
  long sensors_, channels_, lags_ = 0;
  std::vector<Row> rows_;
  Matrix chosen_;
  double ridge_ = 0;
};

}  // namespace

Matrix LagModel::pulse_response(long count) const {
  Matrix past = Matrix::Zero(weights.cols(), jets()), response(sensors(), count * jets());
  past.middleRows(sensors(), jets()).setIdentity();
  for (long n = 0; n < count; ++n) {
    response.middleCols(n * jets(), jets()) = (weights * past).cwiseMax(-1e100).cwiseMin(1e100);
    past.bottomRows(past.rows() - channels) = past.topRows(past.rows() - channels).eval();
    past.topRows(channels).setZero().topRows(sensors()) = response.middleCols(n * jets(), jets());
  }
  return response;
}

Regression regress(const RegressionProblem& problem, const Monitor& monitor) {
  return Regressor(problem, monitor).fit();
}

}  // namespace stillfilm
