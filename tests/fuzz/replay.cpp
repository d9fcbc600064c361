// Stands in for libFuzzer: gives a target each file of a folder, whole and cut short.

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <vector>

// NOLINTNEXTLINE(readability-identifier-naming,readability-redundant-declaration)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

int main(int argc, char** argv) try {
  int files = 0;
  for (const auto& entry : std::filesystem::directory_iterator(argc > 1 ? argv[1] : ".")) {
    std::ifstream file(entry.path(), std::ios::binary);
    const std::vector<std::uint8_t> bytes(std::istreambuf_iterator<char>(file), {});
    for (std::size_t eighths = 1; eighths <= 8; ++eighths) {
      LLVMFuzzerTestOneInput(bytes.data(), bytes.size() * eighths / 8);
    }
    ++files;
  }
  std::printf("replayed %d files\n", files);
  return files > 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::printf("a parser threw something other than wavebank::Error: %s\n", error.what());
  return 1;
}
