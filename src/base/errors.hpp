#pragma once

#include <functional>
#include <string>

#include <fmt/core.h>

#include <wavebank/error.hpp>

namespace wavebank {

// A plain Error is an input that cannot be used or an output that cannot be written. Messages read
// "FILE[:LINE]: what is wrong; what to do".

// The command line is wrong, whatever the files hold.
class UsageError : public Error {
 public:
  using Error::Error;
};

// A check, such as --verify, was completed and did not pass.
class CheckFailed : public Error {
 public:
  using Error::Error;
};

// The program that was reading our output has closed the pipe.
class ClosedPipe : public Error {
 public:
  using Error::Error;
};

template <class Kind = Error, class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) {
  throw Kind(fmt::format(format, std::forward<Args>(args)...));
}

// Receives a one-line warning, worded like an error. Only cli/ prints, so other code is given this.
using Warn = std::function<void(const std::string&)>;

}  // namespace wavebank
