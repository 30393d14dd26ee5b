#pragma once

#include "case/validate.hpp"
#include "core/threads.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// Does for the public API what the program does before any command, and returns `c`.
inline const Case& admit_case(const Case& c, const Monitor& monitor, bool user_reads_sensors = false) {
  set_threads(0);
  validate(c);
  Case judged = c;
  // Of the case's own laws only this one makes sense of [sensors].
  if (user_reads_sensors) judged.control.law = Law::lqg;
  for (const std::string& caution : cautions(judged)) monitor.warn(caution);
  return c;
}
const Case& admit_case(Case&& c, const Monitor& monitor, bool user_reads_sensors = false) = delete;

}  // namespace stillfilm
