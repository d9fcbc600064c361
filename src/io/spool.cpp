#include "io/spool.hpp"

#include <algorithm>
#include <bit>

#include "base/errors.hpp"

namespace wavebank {
namespace {

constexpr std::uint64_t first_extent = 64;  // samples

// Calls visit(extent, byte offset within it, part) for each extent that the samples touch.
template <class T, class Visit>
void for_each_extent(std::uint64_t first, std::span<T> samples, Visit visit) {
  while (!samples.empty()) {
    const std::size_t extent = std::bit_width(first / first_extent + 1) - 1;
    const std::uint64_t size = first_extent << extent;
    const std::uint64_t within = first - (size - first_extent);
    const std::size_t count = std::min<std::uint64_t>(samples.size(), size - within);
    visit(extent, within * sizeof(double), samples.first(count));
    samples = samples.subspan(count);
    first += count;
  }
}

}  // namespace

Spool::Spool(std::size_t runs) : file_(File::temporary()), extents_(runs) {}

void Spool::write(std::size_t run, std::uint64_t first, std::span<const double> samples) {
  auto& offsets = extents_.at(run);
  for_each_extent(first, samples, [&](std::size_t extent, std::uint64_t within, auto part) {
    while (offsets.size() <= extent) {
      const std::uint64_t bytes = (first_extent << offsets.size()) * sizeof(double);
      offsets.push_back(reserved_);
      reserved_ += bytes;
    }
    file_.write_at(offsets[extent] + within, view_of(part));
  });
}

void Spool::read(std::size_t run, std::uint64_t first, std::span<double> samples) const {
  for_each_extent(first, samples, [&](std::size_t extent, std::uint64_t within, auto part) {
    if (file_.read_at(extents_.at(run).at(extent) + within, bytes_of(part)) != part.size_bytes()) {
      fail("{}: ends early", file_.name());
    }
  });
}

}  // namespace wavebank
