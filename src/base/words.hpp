#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace wavebank {

// ASCII only, so that the locale never changes a result.
std::string lower_case(std::string_view text);

// The candidate that `word` is most likely a misspelling of, or "" if none is close.
std::string nearest(std::string_view word, std::span<const std::string> candidates);

// "did you mean 'x'?" when a candidate is close, else `otherwise`.
std::string suggestion(std::string_view word, std::span<const std::string> candidates,
                       std::string_view otherwise);

// "a, b or c", each after `prefix`.
std::string alternatives(std::span<const std::string> words, std::string_view prefix = "");

// "1 band", "3 bands".
std::string counted(std::uint64_t count, std::string_view noun);

}  // namespace wavebank
