#include "formats/kept_channels.hpp"

#include <algorithm>
#include <utility>

namespace wavebank {
namespace {

class KeptChannelsWriter final : public SignalWriter {
 public:
  KeptChannelsWriter(std::unique_ptr<SignalReader> original, std::vector<std::size_t> replaced,
                     std::unique_ptr<SignalWriter> out)
      : original_(std::move(original)), replaced_(std::move(replaced)), out_(std::move(out)) {}

  void write(const Frames& frames) override {
    const std::size_t most = block_values / original_->info().channels.size();
    for (std::size_t done = 0; done < frame_count(frames);) {
      const std::size_t count = original_->read(all_, std::min(frame_count(frames) - done, most));
      if (count == 0) fail("the input changed while it was read; try again");
      for (std::size_t c = 0; c < replaced_.size(); ++c) {
        std::copy_n(frames[c].begin() + done, count, all_[replaced_[c]].begin());
      }
      out_->write(all_);
      done += count;
    }
  }

  void finish() override { out_->finish(); }

 private:
  std::unique_ptr<SignalReader> original_;
  std::vector<std::size_t> replaced_;
  std::unique_ptr<SignalWriter> out_;
  Frames all_;
};

}  // namespace

std::unique_ptr<SignalWriter> keep_other_channels(std::unique_ptr<SignalReader> original,
                                                  std::vector<std::size_t> replaced,
                                                  std::unique_ptr<SignalWriter> out) {
  return std::make_unique<KeptChannelsWriter>(std::move(original), std::move(replaced),
                                              std::move(out));
}

}  // namespace wavebank
