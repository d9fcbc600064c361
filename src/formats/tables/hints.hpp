#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "formats/tables/table.hpp"

// Warnings for a table that can be read as it is, but probably wants an option. Each names it.
namespace wavebank {

// For months across the top. It needs only the layout, so it can come before any bad cell does.
void hint_at_flatten(const Table& table, const ReadOptions& options);

// For far more columns than rows.
void hint_at_transpose(const Table& table, std::uint64_t length, const ReadOptions& options);

using ReadChannel =
    std::function<void(std::size_t channel, std::uint64_t first, std::span<double>)>;

// For a value such as -999 that repeats far from all the others of its channel.
void hint_at_missing_value(const std::string& file, const SignalInfo& info, const ReadChannel& read,
                           const ReadOptions& options);

}  // namespace wavebank
