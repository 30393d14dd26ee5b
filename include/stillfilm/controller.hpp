// A law that reads sensors, on its own, for a rig or any other plant: surface heights in, amplitudes out.
// `stillfilm run` drives its film through the same chain. See docs/estimator.md.
#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <vector>

#include "stillfilm/case.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {

struct ControllerParts;

/// Call update() or observe() once every interval(). Neither allocates. Use one object a thread. All values
/// are in the units of the case file, so the flat film has a height of 1. Slope sensors give h_x in place of
/// a height, and the commands add to `actuators.bias`.
class Controller {
 public:
  /// Loads the controller.nc that `design` or `run` wrote. Throws InputError if the file is missing,
  /// damaged, or of a newer format.
  explicit Controller(const std::filesystem::path& file);
  Controller(Controller&& other) noexcept;
  Controller& operator=(Controller&& other) noexcept;
  ~Controller();

  /// In the order of the readings. If the whole surface is seen they are the grid's points, x fastest.
  const std::vector<Point>& sensors() const;
  /// In the order of the amplitudes.
  const std::vector<Point>& actuators() const;
  double interval() const;
  /// How old the readings are when they are passed in.
  double delay() const;

  /// Returns the amplitudes to hold from now until the next call, at which the span expires. They respect
  /// `actuators.limit`. A height that is not between 0.01 and 20 is a missing reading, which the filter
  /// skips. Throws InputError, and changes nothing, unless there is one finite height a sensor, not all are
  /// missing, and the first ones are near enough to 1 to be in film thicknesses.
  std::span<const double> update(std::span<const double> heights);
  /// The same with the actuators off, which lets the estimate settle before control starts.
  void observe(std::span<const double> heights);
  /// The same two, but a missing reading may also be NaN or infinite, and all may be missing at once.
  std::span<const double> update_partial(std::span<const double> heights);
  void observe_partial(std::span<const double> heights);

  /// The flow that it believes in, over that of its design. It stays 1 without `control.adapt`.
  double flow() const;

  /// Goes back to believing that the film is flat, as when loaded.
  void reset();

 private:
  friend struct ControllerParts;
  explicit Controller(std::unique_ptr<ControllerParts> parts);

  std::unique_ptr<ControllerParts> parts_;
};

}  // namespace stillfilm
