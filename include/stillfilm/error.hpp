#pragma once

#include <stdexcept>

namespace stillfilm {

/// The base of every error that Stillfilm throws. The message is ready to show to a user.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Bad input; the message names the key, the value and the rule. Exit status 2.
struct InputError : Error {
  using Error::Error;
};

/// A file could not be read or written. Exit status 1.
struct IoError : Error {
  using Error::Error;
};

/// A solver could not give an answer that passes its own checks. Exit status 1.
struct NumericalError : Error {
  using Error::Error;
};

/// The film ruptured or blew up, or a step could not converge. Exit status 3.
struct Breakdown : Error {
  using Error::Error;
};

/// Monitor::stop_requested returned true.
struct Interrupted : Error {
  Interrupted() : Error("interrupted") {}
};

}  // namespace stillfilm
