#include "control/laws/law_kind.hpp"

#include <algorithm>
#include <array>

#include "control/laws/law.hpp"

namespace stillfilm {

namespace {

DesignedLaw leave_open(const LawRequest& request, const Monitor& /*monitor*/) {
  return {open_chain(request.rig)};
}

}  // namespace

const LawKind no_law = {
    .name = "none", .design = leave_open, .design_on_plate = leave_open, .takes_gain_file = true};
extern const LawKind lqr_law, proportional_law, lqg_law, static_law, schedule_law;

// In the order of the enumeration Law.
constexpr std::array law_table = {&no_law, &lqr_law, &proportional_law, &lqg_law, &static_law, &schedule_law};

const LawKind& kind_of(Law law) { return *law_table.at(std::size_t(law)); }

std::vector<std::string_view> law_names() {
  std::vector<std::string_view> names(law_table.size());
  std::ranges::transform(law_table, names.begin(), &LawKind::name);
  return names;
}

}  // namespace stillfilm
