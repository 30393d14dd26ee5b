#include "workflows/run/shared_law.hpp"

#include <fcntl.h>

#include <memory>
#include <optional>
#include <string>

#include "case/build.hpp"
#include "core/rank_cores.hpp"
#include "io/controller_file.hpp"
#include "io/gain_file.hpp"
#include "storage/files.hpp"
#include "storage/scratch_folder.hpp"
#include "workflows/saved_law.hpp"

namespace stillfilm {
namespace {

/// The bytes of its controller.nc, or else of its gain.nc, or nothing if it needs no design.
std::string file_of(const DesignedLaw& law) {
  if (!law.controller && !law.design) return {};
  const ScratchFolder folder;
  law.controller ? write_controller_file(folder / "law.nc", *law.controller)
                 : write_gain_file(folder / "law.nc", *law.design, {});
  return read_whole_file(folder / "law.nc");
}

DesignedLaw law_from_file(Case c, const std::string& bytes) {
  c.control.gain_file.clear();
  if (bytes.empty()) return design_law(load_request(c));
  const ScratchFolder folder;
  c.control.gain_file = folder / "law.nc";
  OpenFile(c.control.gain_file, O_WRONLY | O_CREAT).write(bytes);
  DesignedLaw law = design_law(load_request(c));
  return {.chain = std::move(law.chain), .controller = std::move(law.controller)};
}

template <class Steady, class... Arrays>
void hand_out_steady(const Crew& crew, std::shared_ptr<const Steady>& steady, Arrays Steady::*... arrays) {
  if (!crew.any(crew.leads() && steady)) return steady.reset();
  Steady copy = crew.leads() ? *steady : Steady{};
  (crew.hand_out(copy.*arrays), ...);
  steady = std::make_shared<const Steady>(std::move(copy));
}

}  // namespace

DesignedLaw shared_law(const Crew& crew, const Case& c, const FeedbackLaw& own_law,
                       const std::function<DesignedLaw()>& design) {
  if (!crew.shared()) return design();
  std::optional<DesignedLaw> law;
  std::string bytes;
  lead_alone(crew, [&] { bytes = file_of(law.emplace(design())); });
  crew.hand_out(bytes);
  if (!law) law = own_law ? DesignedLaw{user_chain(rig_of(c), own_law)} : law_from_file(c, bytes);
  crew.meet();
  hand_out_steady(crew, law->chain.dents, &Dents::at_sensors, &Dents::at_jets, &Dents::trim, &Dents::surface,
                  &Dents::flux);
  hand_out_steady(crew, law->chain.setpoint, &Setpoint::bias, &Setpoint::amplitudes, &Setpoint::surface,
                  &Setpoint::target, &Setpoint::watched_bias, &Setpoint::expected_bias);
  return std::move(*law);
}

}  // namespace stillfilm
