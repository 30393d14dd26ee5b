#pragma once

#include "commands/command.hpp"

namespace stillfilm {

/// What the command line asks for: a command, or only some text, such as the help.
struct Request {
  Outcome (*execute)(const Arguments&, const Monitor&) = nullptr;
  Arguments arguments;
  std::string text;
  Command::Sharing sharing = Command::Sharing::nothing;
};

/// Throws InputError for a command line that makes no sense.
Request parse_arguments(int argc, const char* const* argv);

}  // namespace stillfilm
