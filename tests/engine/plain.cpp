#include "engine/plain.hpp"

#include <algorithm>
#include <numbers>

namespace wavebank::plain {
namespace {

std::int64_t mod(std::int64_t i, std::int64_t n) { return ((i % n) + n) % n; }

// One undecimated level on a circle, with taps `step` apart. The middle tap reads sample n, or if
// `causal` the first.
Bands<double> undecimated_level(const Signal& x, const Bank& bank, std::int64_t step, bool causal) {
  const std::int64_t length = std::ssize(x);
  const std::int64_t taps = bank.taps();
  Bands<double> w(bank.channels(), Signal(length));
  for (std::size_t k = 0; k < w.size(); ++k) {
    for (std::int64_t n = 0; n < length; ++n) {
      for (std::int64_t m = 0; m < taps; ++m) {
        w[k][n] += bank.analysis()[k][m] * x[mod(n + step * ((causal ? 0 : taps / 2) - m), length)];
      }
    }
  }
  return w;
}

// In the modes that do not wrap, the circle is the signal with margins so long that nothing which
// is kept reaches round it.
Bands<double> undecimated(const Signal& x, const Bank& bank, int levels, Mode mode, bool packets) {
  const bool causal = mode != Mode::periodization && mode != Mode::periodic;
  const auto overhang = [&](int level) -> std::int64_t {
    return causal ? (bank.taps() - 1) * ((std::size_t{1} << level) - 1) : 0;
  };
  const std::int64_t margin = overhang(levels);
  const auto kept = [&](const Signal& w, int level) {
    return Signal(w.begin() + margin, w.begin() + margin + std::ssize(x) + overhang(level));
  };
  Bands<double> to_split(1);
  for (std::int64_t i = -margin; i < std::ssize(x) + margin; ++i) {
    to_split[0].push_back(extension(x, i, mode));
  }
  Bands<double> bands;
  for (int level = 1; level <= levels; ++level) {
    Bands<double> next;
    for (const Signal& input : to_split) {
      const auto w = undecimated_level(input, bank, std::int64_t{1} << (level - 1), causal);
      next.insert(next.end(), w.begin(), w.end());
    }
    for (; !packets && next.size() > 1; next.pop_back()) {
      bands.insert(bands.begin(), kept(next.back(), level));
    }
    to_split = next;
  }
  for (; !to_split.empty(); to_split.pop_back()) {
    bands.insert(bands.begin(), kept(to_split.back(), levels));
  }
  return bands;
}

}  // namespace

// By closed forms over one period, where the engine reflects step by step.
double extension(const Signal& x, std::int64_t i, Mode mode) {
  const std::int64_t n = std::ssize(x);
  if (i >= 0 && i < n) return x[i];
  if (mode == Mode::zero) return 0;
  if (mode == Mode::periodic) return x[mod(i, n)];
  if (mode == Mode::periodization) return x[std::min(mod(i, n + n % 2), n - 1)];
  if (mode == Mode::symmetric || mode == Mode::antisymmetric) {
    const std::int64_t j = mod(i, 2 * n);
    return j < n ? x[j] : (mode == Mode::symmetric ? 1 : -1) * x[2 * n - 1 - j];
  }
  if (mode == Mode::constant || n == 1) return i < 0 ? x.front() : x.back();
  if (mode == Mode::smooth) {
    return i < 0 ? x[0] + i * (x[1] - x[0]) : x[n - 1] + (i - n + 1) * (x[n - 1] - x[n - 2]);
  }
  const std::int64_t period = 2 * n - 2;
  const std::int64_t j = mod(i, period);
  if (mode == Mode::reflect) return x[j < n ? j : period - j];
  const std::int64_t turns = (i - j) / period;
  return (j < n ? x[j] : 2 * x.back() - x[period - j]) + 2 * turns * (x.back() - x.front());
}

Bands<double> analyze(const Signal& x, const Bank& bank, Mode mode) {
  const std::int64_t n = std::ssize(x);
  const std::int64_t taps = bank.taps();
  const bool circular = mode == Mode::periodization;
  Bands<double> c(bank.channels(), Signal(circular ? (n + 1) / 2 : (n + taps - 1) / 2));
  for (std::size_t k = 0; k < c.size(); ++k) {
    for (std::int64_t i = 0; i < std::ssize(c[k]); ++i) {
      for (std::int64_t m = 0; m < taps; ++m) {
        c[k][i] +=
            bank.analysis()[k][m] * extension(x, 2 * i + (circular ? taps / 2 : 1) - m, mode);
      }
    }
  }
  return c;
}

Signal synthesize(const Bands<double>& c, const Bank& bank, Mode mode, std::int64_t length) {
  const std::int64_t taps = bank.taps();
  Signal y(length);
  for (std::size_t k = 0; k < c.size(); ++k) {
    for (std::int64_t i = 0; i < std::ssize(c[k]); ++i) {
      for (std::int64_t m = 0; m < taps; ++m) {
        const std::int64_t n = mode == Mode::periodization
                                   ? mod(2 * i + m - taps / 2 + 1, length + length % 2)
                                   : 2 * i + m - taps + 2;
        if (n >= 0 && n < length) y[n] += c[k][i] * bank.synthesis()[k][m];
      }
    }
  }
  return y;
}

Bands<double> dwt(const Signal& x, const Bank& bank, int levels, Mode mode) {
  if (levels == 0) return {x};
  const Bands<double> c = analyze(x, bank, mode);
  Bands<double> bands = dwt(c[0], bank, levels - 1, mode);
  bands.insert(bands.end(), c.begin() + 1, c.end());
  return bands;
}

Bands<double> wpt(const Signal& x, const Bank& bank, int levels, Mode mode) {
  if (levels == 0) return {x};
  Bands<double> bands;
  for (const Signal& half : analyze(x, bank, mode)) {
    for (const Signal& band : wpt(half, bank, levels - 1, mode)) bands.push_back(band);
  }
  return bands;
}

Bands<double> swt(const Signal& x, const Bank& bank, int levels, Mode mode) {
  return undecimated(x, bank, levels, mode, false);
}

Bands<double> swpt(const Signal& x, const Bank& bank, int levels, Mode mode) {
  return undecimated(x, bank, levels, mode, true);
}

Bands<double> dtcwt(Signal x, const DualTreeBanks& banks, int levels, Mode mode) {
  for (double& value : x) value /= std::numbers::sqrt2;
  const auto tree = [&](const Bank& first, const Bank& later) {
    const Bands<double> c = analyze(x, first, mode);
    Bands<double> bands = dwt(c[0], later, levels - 1, mode);
    bands.insert(bands.end(), c.begin() + 1, c.end());
    return bands;
  };
  const Bands<double> re = tree(banks.first_re, banks.later_re);
  const Bands<double> im = tree(banks.first_im, banks.later_im);
  Bands<double> bands;
  for (std::size_t b = 0; b < re.size(); ++b) bands.insert(bands.end(), {re[b], im[b]});
  return bands;
}

Signal idwt(const Bands<double>& bands, const Bank& bank, Mode mode, std::int64_t length) {
  if (bands.size() == 1) return bands[0];
  const auto finest = bands.end() - (std::ssize(bank.analysis()) - 1);
  Bands<double> c{idwt({bands.begin(), finest}, bank, mode, std::ssize(*finest))};
  c.insert(c.end(), finest, bands.end());
  return synthesize(c, bank, mode, length);
}

}  // namespace wavebank::plain
