#pragma once

namespace stillfilm {

/// The whole `stillfilm` command. It takes over the process's signals, and returns its exit status.
int run_program(int argc, const char* const* argv);

}  // namespace stillfilm
