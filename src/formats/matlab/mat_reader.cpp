#include <dlfcn.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <stdexcept>
#include <utility>

#include "base/system.hpp"
#include "formats/arrays/array_signal.hpp"
#include "formats/bands/band_arrays.hpp"
#include "formats/matlab/mat.hpp"
#include "formats/matlab/module.hpp"
#include "io/encoding.hpp"
#include "io/temporary.hpp"

namespace wavebank {
namespace {

// The module lies beside the program in a build tree, and below lib/ in an installation. Both are
// found from the program's own place, so an installation may be moved.
decltype(&wavebank_open_mat_1) load_matio_module(const std::string& file) {
  constexpr const char* module = "wavebank-matio.so";
  std::error_code ignored;
  const auto folder = program_path().parent_path();
  auto path = folder / module;
  if (!std::filesystem::exists(path, ignored))
    path = folder.parent_path() / "lib/wavebank" / module;
  void* library = ::dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* entry = library != nullptr ? ::dlsym(library, "wavebank_open_mat_1") : nullptr;
  if (entry == nullptr) {
    fail("{}: cannot load the module that reads MATLAB files: {}; install wavebank again", file,
         ::dlerror());
  }
  return reinterpret_cast<decltype(&wavebank_open_mat_1)>(entry);
}

// The most that one variable may take: half of the memory, or of the address space that is allowed.
std::uint64_t most_variable_bytes() {
  std::uint64_t bytes = std::uint64_t(::sysconf(_SC_PHYS_PAGES)) * ::sysconf(_SC_PAGESIZE);
  if (rlimit limit{}; ::getrlimit(RLIMIT_AS, &limit) == 0) {
    bytes = std::min<std::uint64_t>(bytes, limit.rlim_cur);
  }
  return bytes / 2;
}

class MatArrays final : public NamedArrays {
 public:
  explicit MatArrays(Input& input) {
    file_name_ = input.name();
    prepare_mat(input);
    is_hdf5_ = is_hdf5_mat(input);
    static const auto open = load_matio_module(file_name_);
    std::string path = fmt::format("/dev/fd/{}", input.file().descriptor());
    // HDF5 resolves the link, which fails for a temporary file that has no name.
    std::optional<TemporaryPath> named;
    if (std::error_code ignored; is_hdf5_ && std::filesystem::canonical(path, ignored).empty()) {
      path = copy_with_name(input, named);
    }
    guarded([&] { file_.reset(open(path.c_str())); });
    for (MatVariable& variable : file_->variables()) {
      arrays_.push_back({valid_utf8(variable.name),
                         {.type = variable.type,
                          .width = variable.width,
                          .fortran_order = true,
                          .shape = std::move(variable.shape)}});
    }
  }

  std::optional<std::string> text(std::size_t index) const override {
    const NamedArray& array = arrays_[index];
    if (!array.header.is_text() || array.extents().size() > 1) return std::nullopt;
    check_json_size(array.header.data_bytes(), file_name_ + ": its metadata");
    MatText stored{};
    guarded([&] { stored = file_->text(index); });
    return utf8_from(stored.encoding, stored.bytes);
  }

 private:
  static std::string copy_with_name(const Input& input, std::optional<TemporaryPath>& copy) {
    std::string path = std::filesystem::temp_directory_path() / "wavebank-XXXXXX";
    const auto lock = lock_temporaries();
    const File file(::mkstemp(path.data()), path);
    if (!file.is_open()) fail_system(path, "create");
    copy.emplace(path);
    Buffer<char> bytes(1 << 18);
    for (std::uint64_t at = 0; const std::size_t got = input.file().read_at(at, bytes); at += got) {
      file.write({bytes.data(), got});
    }
    return path;
  }

  // Turns the module's failures into ours.
  template <class Call>
  void guarded(const Call& call) const {
    try {
      call();
    } catch (const Error&) {
      throw;
    } catch (const std::runtime_error& error) {
      fail("{}: is a truncated or damaged MATLAB file ({}); restore it from a copy", file_name_,
           error.what());
    }
  }

  Input items(std::size_t index) const override {
    const NamedArray& array = arrays_[index];
    if (is_hdf5_ && array.header.data_bytes() > most_variable_bytes()) {
      fail(
          "{}: {} takes {} MiB, past the limit of half the memory ({} MiB) for a variable of "
          "version 7.3; save it in parts, or with -v7",
          file_name_, array.name, array.header.data_bytes() >> 20, most_variable_bytes() >> 20);
    }
    File copy = File::temporary();
    std::uint64_t done = 0;
    const auto append = [&](std::string_view bytes) {
      copy.write_at(std::exchange(done, done + bytes.size()), bytes);
    };
    guarded([&] { file_->read(index, append); });
    return {std::move(copy), fmt::format("{}: {}", file_name_, array.name)};
  }

  std::unique_ptr<MatFile> file_;
  bool is_hdf5_ = false;
};

}  // namespace

std::unique_ptr<SignalReader> read_mat_signal(Input input, const ReadOptions& options) {
  return read_array_signal(MatArrays(input), "mat", options);
}

bool mat_holds_bands(Input& input) { return arrays_are_bands(MatArrays(input)); }

std::unique_ptr<BandReader> read_mat_bands(Input input, const BandReadOptions& options) {
  const MatArrays arrays(input);
  return spool_band_arrays(arrays, find_band_arrays(arrays, options));
}

}  // namespace wavebank
