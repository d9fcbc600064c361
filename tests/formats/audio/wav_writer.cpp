#include <sndfile.h>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <doctest/doctest.h>

#include "formats/audio/wav.hpp"
#include "io/bytes.hpp"

namespace wavebank {

TEST_CASE("libsndfile and we read RF64, whether or not its length was known at the start") {
  constexpr std::size_t length = 1001;  // of three bytes, so that the samples are padded
  Frames ramp(1);
  for (std::size_t i = 0; i < length; ++i) ramp[0].push_back(i / 1024.0);
  for (const bool known : {true, false}) {
    const File file = File::temporary();
    const SignalInfo info{.kind = "wav",
                          .length = known ? std::optional<std::uint64_t>(length) : std::nullopt,
                          .rate_hz = 8000,
                          .channels = {"value"},
                          .sample_format = SampleFormat::s24,
                          .tags = {{"title", "A ramp"}}};
    const auto writer = write_wav(file, info, {}, 2000);
    writer->write(ramp);
    writer->finish();

    // The fields of the ds64 chunk, as EBU Tech 3306 lays them out.
    std::string bytes(file.size(), '\0');
    file.read_at(0, bytes);
    CHECK(bytes.substr(0, 16) == "RF64\xFF\xFF\xFF\xFFWAVEds64");
    CHECK(number_at(bytes, 20, 8) == bytes.size() - 8);
    CHECK(number_at(bytes, 28, 8) == 3 * length);
    CHECK(number_at(bytes, 36, 8) == length);

    const Input copy = Input::from_bytes(bytes, "ramp");
    SF_INFO format{};
    SNDFILE* sound = sf_open_fd(copy.file().descriptor(), SFM_READ, &format, SF_FALSE);
    REQUIRE(sound != nullptr);
    CHECK(format.format == (SF_FORMAT_RF64 | SF_FORMAT_PCM_24));
    Buffer<double> theirs(2 * length);
    theirs.resize(sf_readf_double(sound, theirs.data(), theirs.size()));
    sf_close(sound);
    CHECK(theirs == ramp[0]);

    Frames ours;
    read_wav(Input::from_bytes(bytes, "ramp"), {})->read(ours, 2 * length);
    CHECK(ours == ramp);
  }
}

}  // namespace wavebank
