#include "workflows/design/design.hpp"

#include <fmt/format.h>

#include "case/build.hpp"
#include "case/validate.hpp"

namespace stillfilm {

DesignResult design_workflow(const Case& c, const Destination& to, const Monitor& monitor) {
  validate(c);
  if (!c.control.gain_file.empty()) {
    throw InputError(
        fmt::format("control.gain_file = \"{}\": design computes a new gain, so leave this key out",
                    c.control.gain_file.string()));
  }
  Results results("design", c, to, monitor, {design_needs(c)});
  const DomainKind& domain = kind_of(c.domain);
  const LawRequest request = request_of(c);
  DesignedLaw law = domain.law_to_store(c, request, results.monitor());
  CheckResult checked = domain.traits().assesses_design ? check_law(c, request, law, results)
                                                        : describe_law(c, request.rig, law, {}, results);
  store_law(law, results, [](const char*) { return false; });
  return {std::move(law), results.finish(checked.summary), std::move(checked.along_plate),
          std::move(checked.shape)};
}

}  // namespace stillfilm
