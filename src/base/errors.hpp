#pragma once

#include <functional>
#include <string>

#include <fmt/core.h>

#include <wavebank/error.hpp>

namespace wavebank {

// A plain Error is an input that cannot be used or an output that cannot be written. Messages read
// "FILE[:LINE]: what is wrong; what to do".

// The request itself is wrong, whatever the files hold.
class UsageError : public Error {
 public:
  using Error::Error;
};

// A check ran to its end and said no.
class CheckFailed : public Error {
 public:
  using Error::Error;
};

// Whoever read the output has gone away.
class ClosedPipe : public Error {
 public:
  using Error::Error;
};

template <class Kind = Error, class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) {
  throw Kind(fmt::format(format, std::forward<Args>(args)...));
}

// Takes a one-line warning, worded like an error. Only the command line prints.
using Warn = std::function<void(const std::string&)>;

}  // namespace wavebank
