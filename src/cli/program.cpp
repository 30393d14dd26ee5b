#include "cli/program.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <new>
#include <span>

#include "cli/arguments.hpp"
#include "cli/console.hpp"
#include "cli/launch.hpp"
#include "cli/signals.hpp"
#include "core/serial_blas.hpp"
#include "core/threads.hpp"

namespace stillfilm {

namespace {

// Some file systems report a failed write only when a descriptor is closed.
void print_result(const std::string& text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0 &&
      ::close(::dup(STDOUT_FILENO)) == 0)
    return;
  throw IoError("cannot write to standard output: " + std::generic_category().message(errno));
}

Outcome carry_out(int argc, const char* const* argv, Console& console, Launch& launch) {
  const std::span words(argv, argc);
  Request request;
  try {
    request = parse_arguments(argc, argv);
  } catch (const InputError&) {
    launch.join({}, words);
    throw;
  }
  launch.join(request, words);
  if (!launch.works()) return {};
  if (request.execute == nullptr) {
    print_result(request.text);
    return {};
  }
  const SerialBlas serial_blas;
  set_threads(request.arguments.threads);
  Monitor monitor{.stop_requested = [&] { return launch.stop_requested(); }};
  if (launch.speaks()) {
    monitor.progress = [&](const std::string& stage, double fraction) { console.progress(stage, fraction); };
    monitor.warn = [&](const std::string& message) { console.say("warning: " + message); };
  }
  Outcome outcome = request.execute(request.arguments, monitor);
  console.clear_bar();
  if (launch.speaks()) print_result(request.arguments.json ? outcome.json : outcome.text);
  return outcome;
}

Outcome outcome_or_failure(int argc, const char* const* argv, Console& console, Launch& launch) {
  const auto failure = [](ExitStatus status, std::string why) {
    return Outcome{"", "", status, std::move(why)};
  };
  try {
    return carry_out(argc, argv, console, launch);
  } catch (const InputError& error) {
    return failure(bad_input, error.what());
  } catch (const Breakdown& error) {
    return failure(broke_down, error.what());
  } catch (const Error& error) {
    return failure(failed, error.what());
  } catch (const std::bad_alloc&) {
    return failure(failed, "out of memory; use a coarser grid or fewer actuators");
  } catch (const std::system_error& error) {
    return failure(failed, error.what());
  } catch (const std::exception& error) {
    return failure(failed, fmt::format("internal error: {}", error.what()));
  }
}

}  // namespace

int run_program(int argc, const char* const* argv) {
  catch_signals();
  Console console;
  Launch launch(console);
  const Outcome outcome = outcome_or_failure(argc, argv, console, launch);
  if (outcome.status != done && launch.speaks()) console.say("stillfilm: " + outcome.complaint);
  launch.end(outcome.status != done);
  if (!launch.speaks()) return done;
  return caught_signal() != 0 ? signalled + caught_signal() : outcome.status;
}

}  // namespace stillfilm
