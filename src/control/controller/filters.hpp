// A controller made of filters of finite length:
//
//     a = cancel ∗ (readings − 1 − echo ∗ a) + own ∗ a
#pragma once

#include <array>

#include "control/controller/form.hpp"

namespace stillfilm {

/// Each filter has a row for each output, and a column for each input and lag, lag by lag. Any but `cancel`
/// may be empty.
struct FilterForm {
  Matrix cancel, echo;
  /// From the readings less their echo: to what these will be at the next update, and to h − 1 at the jets,
  /// for a guard. `dimple` adds the jets' own share of that.
  Matrix forecast, surface, dimple;
  /// From past amplitudes: to the commands, and to the forecast. A law that was found from logs has these in
  /// place of an echo.
  Matrix own = {}, answer = {};

  Links links(const SharedController& model) const;
  Recall recall(const ControllerModel& model) const;
  double typical_gain() const { return cancel.cwiseAbs().sum() / static_cast<double>(cancel.rows()); }
  void rescale(const FormUnits& units, const ControllerModel& model);

  /// The most columns of any filter on the readings, and on the amplitudes.
  long reading_columns() const { return std::max({cancel.cols(), forecast.cols(), surface.cols()}); }
  long amplitude_columns() const { return std::max({echo.cols(), dimple.cols(), own.cols(), answer.cols()}); }
};

inline constexpr std::array all_filters = {&FilterForm::cancel,  &FilterForm::echo,   &FilterForm::forecast,
                                           &FilterForm::surface, &FilterForm::dimple, &FilterForm::own,
                                           &FilterForm::answer};

/// The sum of a filter over its lags.
Matrix steady_gain(const Matrix& filter, long inputs);

/// Adds `gain` times the inputs' smooth mean over the last `lags` updates.
void add_smooth_mean(Matrix& filter, const Matrix& gain, long lags);

/// Makes the commands deaf to a steady error in the readings. Each reading is taken less its own smooth mean
/// over the last `lags` updates, which leaves faster waves as they are. The forecast of a missing reading
/// keeps the share `kept` of that mean. The rest lets a dead sensor fade, which a reduced controller needs.
void ignore_slow_offsets(FilterForm& form, long sensors, long lags, double kept = 0.8);

}  // namespace stillfilm
