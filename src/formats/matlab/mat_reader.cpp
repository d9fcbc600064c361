#include <dlfcn.h>

#include <filesystem>
#include <stdexcept>
#include <utility>

#include "base/system.hpp"
#include "formats/arrays/array_signal.hpp"
#include "formats/bands/band_arrays.hpp"
#include "formats/matlab/mat.hpp"
#include "formats/matlab/module.hpp"
#include "io/encoding.hpp"

namespace wavebank {
namespace {

// The module lies beside the program in a build tree, and below lib/ in an installation. Both are
// found from the program's own place, so an installation may be moved.
void* load_mat_module() {
  constexpr const char* module = "wavebank-matio.so";
  const auto folder = program_path().parent_path();
  std::error_code ignored;
  const bool beside = std::filesystem::exists(folder / module, ignored);
  const auto path = (beside ? folder : folder.parent_path() / "lib/wavebank") / module;
  return ::dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
}

decltype(&wavebank_open_mat_1) mat_opener(Input& input) {
  void* module = load_mat_module();  // it stays loaded, so only the first call takes time
  const char* name = is_hdf5_mat(input) ? "wavebank_open_mat73_1" : "wavebank_open_mat_1";
  void* entry = module != nullptr ? ::dlsym(module, name) : nullptr;
  if (entry == nullptr) {
    fail("{}: cannot load the module that reads MATLAB files: {}; install wavebank again",
         input.name(), ::dlerror());
  }
  return reinterpret_cast<decltype(&wavebank_open_mat_1)>(entry);
}

class MatArrays final : public NamedArrays {
 public:
  explicit MatArrays(Input& input) {
    file_name_ = input.name();
    prepare_mat(input);
    const auto open = mat_opener(input);
    const std::string path = fmt::format("/dev/fd/{}", input.file().descriptor());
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
    check_json_size(array.extents().empty() ? 1 : array.extents()[0],
                    file_name_ + ": its metadata");
    MatText stored{};
    guarded([&] { stored = file_->text(index); });
    return utf8_from(stored.encoding, stored.bytes);
  }

  Input items(std::size_t index) const override {
    File copy = File::temporary();
    guarded([&] {
      file_->read(index, [&](auto offset, auto bytes) { copy.write_at(offset, bytes); });
    });
    return {std::move(copy), fmt::format("{}: {}", file_name_, arrays_[index].name)};
  }

 private:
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

  std::unique_ptr<MatFile> file_;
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
