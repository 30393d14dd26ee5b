// The program's commands as functions. Each validates its case, and stores the same files as the program.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stillfilm/case.hpp"
#include "stillfilm/law.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

struct Destination {
  std::filesystem::path directory;  ///< Empty stores nothing.
  bool overwrite = false;
  bool report = true;
};

struct RunOptions {
  bool resume = false;
  FeedbackLaw law;  ///< In place of the case's.
  /// Whether the processes of mpirun or srun share it. All must then make the same call.
  bool shared = false;
};

struct RobustSettings {
  std::uint64_t seed = 1;  ///< Of the misplacements.
  /// On an open plate, the outlet ratio at which a law counts as failed; 1 unless given.
  std::optional<double> outlet_ratio;
};

struct WaveSettings {
  int crests = 1;
  /// With either of these, the wave is also followed along its branch to that value.
  std::optional<double> to_reynolds, to_length;
  /// Angular. The wave then has the flat film's mean flow, and a length of its own.
  std::optional<double> frequency = {};
  std::optional<double> to_frequency = {};  ///< With `frequency`, as `to_length` is without it.
};

struct EnhanceSettings {
  /// "inlet" or "actuators". Unless given, it is the actuators if any of them has a limit.
  std::string by;
  std::string of;  ///< "heat" or "solute". It is needed if the case has both.
  /// Of the inlet's wave, as a height. Unless given, it is the most for which the inlet is calibrated.
  std::optional<double> max_amplitude;
};

struct ExportSettings {
  std::string format = "controller";  ///< Or "vtk", or "movie".
  std::optional<int> order;  ///< The controller's number of states; the least that will do, unless given.
};

struct CalibrationSettings {
  /// Such as "film.viscosity". With none, the flow and the noise of the inlet and of the sensors are fitted.
  std::vector<std::string> fit;
};

/// What a command stores as summary.json. A key is a dotted path, such as "run.growth" or
/// "closed_loop.mode.0". Asking for one that is absent, or of another type, throws InputError.
class Summary {
 public:
  explicit Summary(std::string json) : json_(std::move(json)) {}

  const std::string& json() const { return json_; }
  /// False also for null, which stands for a figure that could not be found.
  bool has(std::string_view key) const;
  double number(std::string_view key) const;
  std::string text(std::string_view key) const;

 private:
  std::string json_;
};

/// With no `modes`, lists the unstable ones.
Summary stability(const Case& c, const std::vector<Mode>& modes = {}, const Destination& to = {},
                  const Monitor& monitor = {});
/// Growth along an open plate, at these angular frequencies. With none, lists the band that grows.
Summary spatial_stability(const Case& c, const std::vector<double>& frequencies = {},
                          const Destination& to = {}, const Monitor& monitor = {});
Summary design(const Case& c, const Destination& to = {}, const Monitor& monitor = {});
Summary check(const Case& c, const Destination& to = {}, const Monitor& monitor = {});
/// A breakdown is not thrown, but returned as the verdict "broke down".
Summary run(const Case& c, const Destination& to = {}, const RunOptions& options = {},
            const Monitor& monitor = {});
Summary place(const Case& c, const PlacementSettings& settings, const Destination& to = {},
              const Monitor& monitor = {});

Summary robust(const Case& c, const RobustSettings& settings = {}, const Destination& to = {},
               const Monitor& monitor = {});

/// The two-dimensional travelling wave of mean thickness 1, and its stability. Throws InputError if there is
/// none.
Summary wave(const Case& c, const WaveSettings& settings = {}, const Destination& to = {},
             const Monitor& monitor = {});

/// The periodic forcing of an open plate that gives the most transfer. It stores that as case.toml.
Summary enhance(const Case& c, const EnhanceSettings& settings = {}, const Destination& to = {},
                const Monitor& monitor = {});

/// From each actuator, and from the inlet, to each sensor. It stores a small plant with that response too.
Summary response(const Case& c, const Destination& to = {}, const Monitor& monitor = {});

/// Fits the case of an open plate to a log of its rig, and stores it as case.toml.
Summary calibrate(const Case& c, const std::filesystem::path& log, const CalibrationSettings& settings = {},
                  const Destination& to = {}, const Monitor& monitor = {});
/// Finds a controller from logs with dither alone. The case only says what stands where.
Summary identify(const Case& c, const std::vector<std::filesystem::path>& logs, const Destination& to = {},
                 const Monitor& monitor = {});

// These take the directory in which `design` or `run` stored its results.
Summary export_results(const std::filesystem::path& source, const ExportSettings& settings,
                       const Destination& to, const Monitor& monitor = {});
/// Stores the amplitudes that the controller gives for the heights in the CSV file `readings`.
Summary replay(const std::filesystem::path& source, const std::filesystem::path& readings,
               const Destination& to, const Monitor& monitor = {});

}  // namespace stillfilm
