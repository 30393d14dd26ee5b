// One input f through a step: what the forcing terms prescribe, and the part that is controlled.
//
// The controlled part is constant, or prescribed step by step, unless a law steers it. It is then a cubic
// that ends at the law's value. For a mild law that passes through the last three values, as in the
// Adams–Moulton method. For a stiff one it has the same mean over each of the last three steps as it had in
// them, which is a backward difference of the volume: eight times less accurate, but stable.
#pragma once

#include "physics/forcing/forcing.hpp"
#include "solvers/stepping/named_arrays.hpp"

namespace stillfilm {

/// What the error of a steered input depends on.
struct SteeringLaw {
  bool has_corners = false;  ///< As a limit or a guard gives it.
  double lag = 0;            ///< Of the pumps that it acts through.
};

class InputSignal {
 public:
  /// The terms are those that drive this input. They and the team must outlive it.
  InputSignal(const FourierGrid& grid, const Team& team, std::string_view name, std::vector<Forcing*> terms);

  /// The controlled part becomes `f` at once, and forgets its past. The same `f` again changes nothing.
  void hold(const Spectrum& f);
  /// Sets one coefficient of the controlled part in the steps that begin now, until the next hold(). It jumps
  /// unless that of order 0 continues the last step.
  void prescribe(int order, const Spectrum& coefficient);
  /// Takes up an input that has been `f`.
  void restart(const Spectrum& f);

  /// Extrapolates the controlled part through a step, and adds the terms.
  void begin(double time, double dt);
  /// Asks that the controlled part end the step at `f`. follow() then adds shape() times change() to it.
  void steer(const Spectrum& f);
  void follow();
  /// By how much the law's answer moves with a change of the amplitudes in this step.
  void set_loop_gain(double gain) { next_stiffness_ = gain / dt_; }
  void set_steering_law(const SteeringLaw& law) { law_ = law; }
  /// The last change is one that the equations have not been solved for.
  void accept(double frame_speed);

  /// At the end of the last step.
  const ComplexPack* before(int column) const { return before_.column(column)[0]; }
  void before(Spectrum& f) const { before_.get(0, f); }
  /// The f from which the remainder has yet to feel a change; see accept().
  const ComplexPack* felt(int column) const { return felt_.column(column)[0]; }
  /// The share of a jump that the remainder feels twice, and gives back in the next step.
  double overshoot() const { return jumps_ ? 0.5 : 0; }
  /// The cubic of this step.
  ConstColumn during(int column) const { return (terms_.empty() ? own_ : total_).column(column); }
  /// Whether it has always been zero.
  bool unused() const { return unused_; }
  bool acts() const { return acts_; }
  /// Whether the step begins with a jump.
  bool jumps() const { return jumps_; }
  /// The integral of the mean of the controlled part over the step.
  double volume() const;
  /// The mean of the controlled part over the last step. Ask right after accept().
  void last_mean(Spectrum& mean);

  const std::array<double, 4>& shape() const { return shape_; }
  const ComplexPack* change(int column) const { return change_.column(column)[0]; }
  /// The same, once it has been steered.
  const Spectrum& change() const { return steered_by_; }
  bool steered() const { return steered_; }
  /// Writes the square of the error in the mean of f, from how far it had to be steered, to the real parts.
  void square_errors(int column, ComplexPack* squares) const;

  void save(NamedArrays& arrays) const;
  void restore(const NamedArrays& arrays);

 private:
  // Until a law has been measured, it is taken to be stiff.
  static constexpr double unknown_stiffness = 1e9;

  /// Whether body(column) is true of any, after calling it on all.
  template <class Body>
  bool for_columns(const Body& body);
  /// Returns whether it acts in this column.
  bool begin_column(int column, double ratio);
  void choose_shape();

  FourierGrid grid_;
  const Team* team_;
  std::string key_;  // Of its stored arrays.
  std::vector<Forcing*> terms_;
  ModeArray last_, own_;  // The cubics of the controlled part in the last step and in this one.
  ModeArray total_;       // With terms, that of the whole.
  ModeArray planned_;
  ModeArray before_, felt_, change_, own_end_;
  ModeArray given_;  // Scratch.
  Spectrum steered_by_;
  bool unused_;
  bool prescribed_ = false;
  SteeringLaw law_;
  ModeArray miss_, last_miss_;               // The sum of the changes in this step, and in the last.
  std::array<double, 3> steps_ = {1, 1, 1};  // Newest first.
  int known_ = 0;                            // How many of them have followed a law.
  bool jumps_ = false;
  double stiffness_ = unknown_stiffness, next_stiffness_ = 0;  // The loop gain over the step's length.
  bool mild_ = false;
  bool acts_ = false;
  bool steered_ = false;
  double dt_ = 0;
  std::array<double, 4> shape_ = {};
};

}  // namespace stillfilm
