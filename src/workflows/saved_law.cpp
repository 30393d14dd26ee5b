#include "workflows/saved_law.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "case/build.hpp"
#include "control/rescaling.hpp"
#include "domain/domain_kind.hpp"
#include "io/controller_file.hpp"
#include "io/gain_file.hpp"
#include "stillfilm/case_file.hpp"

namespace stillfilm {
namespace {

bool differ(double a, double b, double size) { return std::abs(a - b) > 1e-7 * size; }

/// Compares a saved law with the case that is to use it.
struct Fitting {
  const Case& c;
  const std::filesystem::path& file;
  const char* kind;
  const Monitor& monitor;

  /// A plate of a fixed size in metres keeps the law as it is in SI units, whatever flows down it.
  bool needs_rescaling(const Scales& saved) const {
    return saved.known() && c.spellings.contains("domain.length") && saved != Scales(c.film) && c.film.fluid;
  }

  void require(bool condition, const std::string& reason) const {
    if (condition) return;
    throw InputError(fmt::format(
        "control.gain_file = \"{}\": the {} is for {}. The case.toml beside it is the case of its design",
        file.string(), kind, reason));
  }

  void require_domain(const FourierGrid& saved) const {
    const FourierGrid grid = grid_of(c);
    require(&saved.topology() == &grid.topology(),
            fmt::format("{}, but domain.ends = \"{}\"", kind_of(saved.topology()).traits().title,
                        kind_of(c.domain).traits().ends));
    require((saved.nz() == 1) == (grid.nz() == 1), fmt::format("a {}-dimensional film, but grid.nz = {}",
                                                               saved.nz() == 1 ? "two" : "three", grid.nz()));
    require(saved.mirrored() == grid.mirrored(),
            fmt::format("domain.sides = \"{}\"", saved.mirrored() ? "slip" : "periodic"));
    require(saved.reversed() == grid.reversed(),
            fmt::format("waves that run {}, but at wall.speed = {:g} they do not",
                        saved.reversed() ? "uphill" : "downhill", c.film.wall_speed));
    require(!differ(saved.length(), grid.length(), grid.length()),
            fmt::format("domain.length = {}, not {}", saved.length(), grid.length()));
    require(!differ(saved.width(), grid.width(), grid.width()),
            fmt::format("domain.width = {}, not {}", saved.width(), grid.width()));
  }

  void require_actuators(const ActuatorSet& saved, const ActuatorSet& real) const {
    const auto kinds = [](const ActuatorSet& actuators) {
      std::vector<std::string> words;
      for (int g = 0; const ActuatorGroup& group : actuators.groups) {
        const long count = std::ranges::count(actuators.drives, g++);
        words.push_back(fmt::format("{}{}{}", kind_of(group.kind).plural,
                                    group.slot && kind_of(group.kind).placed ? " that are slots" : "",
                                    count > 0 ? fmt::format(" ({})", count) : ""));
      }
      return fmt::format("{}", fmt::join(words, " and "));
    };
    require(kinds(saved) == kinds(real), fmt::format("{}, but the case has {}", kinds(saved), kinds(real)));
  }

  /// Points that differ by round-off become those of the design, which keeps their symmetry.
  void match(const char* name, const std::vector<Point>& designed, std::vector<Point>& real) const {
    require(real.size() == designed.size(),
            fmt::format("{} {}s, but the case has {}", designed.size(), name, real.size()));
    const FourierGrid grid = grid_of(c);
    double farthest = 0;
    std::size_t which = 0;
    for (std::size_t i = 0; i < real.size(); ++i) {
      const double along = real[i].x - designed[i].x;
      const double moved = std::hypot(grid.topology().shortest(along, grid.length()),
                                      std::remainder(real[i].z - designed[i].z, grid.period()));
      if (moved > farthest) std::tie(farthest, which) = std::pair(moved, i);
    }
    if (!differ(farthest, 0, grid.length())) {
      real = designed;
      return;
    }
    monitor.warn(fmt::format(
        "the {0}s are not where the {1} of control.gain_file believes them to be. They are paired in "
        "their order, and the farthest is {0} {2}, off by {3}",
        name, kind, which + 1, Scales(c.film).length_text(farthest)));
  }
};

void load_gain(LawRequest& request, const Case& c, const Monitor& monitor) {
  const Fitting fitting{c, c.control.gain_file, "gain", monitor};
  Design& design = request.saved_gain.emplace(read_gain_file(fitting.file));
  fitting.require_actuators(design.conditions.actuators, request.rig.actuators);
  if (fitting.needs_rescaling(design.conditions.scales)) design = rescaled(design, Scales(c.film));
  design.conditions.scales = Scales(c.film);
  // The file does not hold these.
  for (int i = 0; Input & input : design.conditions.plant.inputs)
    input.mean = request.rig.plant.inputs.at(i++).mean;
  fitting.require_domain(design.gain.grid());
  fitting.match("actuator", design.gain.lattice().positions(), request.rig.jets);

  const FourierGrid& grid = design.conditions.plant.grid = grid_of(c);
  design.gain = design.gain.resampled(grid);
  std::erase_if(design.uncontrollable_modes, [&](Mode mode) { return !grid.holds(mode); });
}

}  // namespace

LawRequest load_request(const Case& c, const Monitor& monitor) {
  LawRequest request = request_of(c);
  if (c.control.gain_file.empty() || c.control.law == Law::none) return request;
  if (is_controller_file(c.control.gain_file)) {
    load_controller(request, c, c.control.gain_file, monitor);
  } else {
    load_gain(request, c, monitor);
  }
  return request;
}

Case case_with_stored_controller(const std::filesystem::path& given) {
  const std::filesystem::path directory = given.filename() == "controller.nc" ? given.parent_path() : given;
  std::error_code unreadable;
  if (!exists(directory / "case.toml", unreadable))
    throw InputError(
        fmt::format("{} holds no results of `design` or `run`: it has no case.toml", given.string()));
  Case c = read_case(directory / "case.toml");
  if (!exists(directory / "controller.nc", unreadable)) {
    throw InputError(fmt::format(
        "{} holds no controller.nc{}. `design` and `run` store one for control.law = \"lqg\" or \"static\"",
        directory.string(),
        kind_of(law_of(c)).reads_sensors
            ? ""
            : fmt::format(", since control.law = \"{}\" reads no sensors", name(c.control.law))));
  }
  c.control.gain_file = absolute(directory / "controller.nc");
  return c;
}

void load_controller(LawRequest& request, const Case& c, const std::filesystem::path& file,
                     const Monitor& monitor) {
  const Fitting fitting{c, file, "controller", monitor};
  const Scales si(c.film);
  Rig& rig = request.rig;
  ControllerModel model = read_controller_file(file);
  fitting.require_actuators(model.groups, rig.actuators);
  fitting.require((model.slope == 0) == (rig.sensors.slope == 0),
                  fmt::format("sensors.kind = \"{}\"", model.slope == 0 ? "height" : "slope"));
  if (fitting.needs_rescaling(model.scales)) model = rescaled(std::move(model), si);
  model.scales = si;

  fitting.require(!model.readout, "a plant that is no film");
  fitting.require(!c.control.adapt || std::holds_alternative<BankForm>(model.form),
                  "one flow, so it cannot keep to control.adapt");
  fitting.require(model.law == request.law,
                  fmt::format("control.law = \"{}\", not \"{}\"", name(model.law), name(request.law)));
  fitting.require_domain(model.grid);
  fitting.match("actuator", model.actuators.positions(), rig.jets);
  fitting.match("sensor", model.sensors ? model.sensors->positions() : std::vector<Point>(),
                rig.sensors.positions);
  const FourierGrid grid = grid_of(c);
  fitting.require(
      model.sensors || (model.grid.nx() == grid.nx() && model.grid.nz() == grid.nz()),
      fmt::format("readings at all {} × {} points of its grid", model.grid.nx(), model.grid.seen().nz()));
  model.grid = grid.with_points(model.grid.nx(), model.grid.nz());

  const double interval = rig.timing().interval;
  fitting.require(!differ(model.timing.interval, interval, interval),
                  fmt::format("sensors.interval = {}, not {}", si.time_text(model.timing.interval, 9),
                              si.time_text(interval, 9)));
  warn_of_rounded_delay(rig.timing(), rig.sensors.delay, monitor);
  // The real actuators' bounds hold. Under another bias the dents are found anew.
  for (int g = 0; ActuatorGroup & believed : model.groups.groups) {
    const ActuatorGroup& real = rig.actuators.groups[g++];
    if (differ(believed.bias, real.bias, std::abs(real.bias))) model.dents = nullptr;
    believed.bias = real.bias;
    if (real.limit || std::abs(real.bias) > believed.limit.value_or(HUGE_VAL)) believed.limit = real.limit;
    if (real.rate) believed.rate = real.rate;
  }
  fitting.require(model.guard || !rig.floor, "a rig with no guard, so it cannot keep to control.floor");
  if (model.guard) model.guard->floor = rig.floor.value_or(model.guard->floor);
  request.saved_controller = std::make_shared<const ControllerModel>(std::move(model));
}

}  // namespace stillfilm
