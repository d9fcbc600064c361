// MATLAB files of versions 4 and 5, read with matio. Their sizes have been checked, and no variable
// is compressed: see formats/matlab/framing.hpp.

#include <matio.h>

#include <algorithm>
#include <climits>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <utility>

#include "formats/matlab/module.hpp"

namespace wavebank {
namespace {

constexpr std::size_t items_at_once = 1 << 15;

// Gives one thread at a time the use of matio, and keeps the first error that it logs,
// which is often the only sign of one.
class MatioCall {
 public:
  MatioCall() : lock_(mutex()) {
    [[maybe_unused]] static const int started = Mat_LogInitFunc("wavebank", log);
    first_error().clear();
  }

  void check(bool succeeded) const {
    if (!first_error().empty()) throw std::runtime_error(first_error());
    if (!succeeded) throw std::runtime_error("matio cannot read it");
  }

 private:
  static std::mutex& mutex() {
    static std::mutex only;
    return only;
  }

  static std::string& first_error() {
    static std::string message;
    return message;
  }

  static void log(int level, char* message) {  // NOLINT(readability-non-const-parameter)
    if (level > (MATIO_LOG_LEVEL_CRITICAL) || !first_error().empty()) return;
    const std::string_view text = message;
    first_error() = text.substr(0, text.find('\n'));
  }

  std::scoped_lock<std::mutex> lock_;
};

char type_letter(const matvar_t& variable) {
  if (variable.class_type == MAT_C_CHAR) return 'U';
  if (variable.class_type < MAT_C_DOUBLE || variable.class_type > MAT_C_UINT64) return 'O';
  if (variable.isComplex != 0) return 'c';
  if (variable.class_type <= MAT_C_SINGLE) return 'f';
  return (variable.class_type - MAT_C_INT8) % 2 == 0 ? 'i' : 'u';
}

std::size_t item_count(const matvar_t& variable) {
  std::size_t count = 1;
  for (int d = 0; d < variable.rank; ++d) {
    if (__builtin_mul_overflow(count, variable.dims[d], &count)) throw std::bad_alloc();
  }
  return count;
}

class MatioFile final : public MatFile {
 public:
  void open(const char* path) {
    const MatioCall call;
    file_ = Mat_Open(path, MAT_ACC_RDONLY);
    call.check(file_ != nullptr);
    while (matvar_t* variable = Mat_VarReadNextInfo(file_)) {
      owned_.push_back(variable);
      // MATLAB keeps the contents of objects in a variable with no name.
      if (variable->name != nullptr && *variable->name != '\0') add(variable, variable->name);
    }
    call.check(true);
  }

  ~MatioFile() override {
    const MatioCall call;
    for (matvar_t* variable : owned_) Mat_VarFree(variable);
    if (file_ != nullptr) Mat_Close(file_);
  }

  std::vector<MatVariable> variables() const override {
    std::vector<MatVariable> list;
    list.reserve(arrays_.size());
    for (const auto& [name, array] : arrays_) {
      const char type = type_letter(*array);
      list.push_back({name,
                      type,
                      type == 'O' ? 0 : Mat_SizeOfClass(array->class_type),
                      {array->dims, array->dims + array->rank}});
    }
    return list;
  }

  void read(std::size_t index, const Take& take) override {
    matvar_t* array = arrays_[index].second;
    const std::size_t count = item_count(*array);
    const std::size_t width = Mat_SizeOfClass(array->class_type);
    if (count > INT_MAX) throw std::runtime_error("a variable has 2^31 items or more");
    std::vector<double> piece(std::min(count, items_at_once));  // no item is wider
    for (std::size_t first = 0; first < count; first += piece.size()) {
      const std::size_t size = std::min(piece.size(), count - first);
      {
        const MatioCall call;
        call.check(Mat_VarReadDataLinear(file_, array, piece.data(), first, 1, size) == 0);
      }
      take(first * width, {reinterpret_cast<const char*>(piece.data()), size * width});
    }
  }

  MatText text(std::size_t index) override {
    matvar_t* array = arrays_[index].second;
    if (item_count(*array) == 0) return {"UTF-8", ""};
    const MatioCall call;
    call.check(Mat_VarReadDataAll(file_, array) == 0);
    if (array->data == nullptr) return {"UTF-8", ""};
    const char* wide = array->data_size == 4 ? "UTF-32LE" : "UTF-16LE";
    return {array->data_size == 1 ? "UTF-8" : wide,
            {static_cast<char*>(array->data), array->nbytes}};
  }

 private:
  // Lists an array, or the arrays in a struct or a cell array, under the names that MATLAB uses.
  void add(matvar_t* variable, const std::string& name) {
    if (variable == nullptr || variable->rank < 1 || variable->dims == nullptr) return;
    const bool is_struct = variable->class_type == MAT_C_STRUCT;
    if (!is_struct && variable->class_type != MAT_C_CELL) {
      arrays_.emplace_back(name, variable);
      return;
    }
    if (variable->data == nullptr) return;
    const std::size_t count = item_count(*variable);
    const std::size_t fields = is_struct ? Mat_VarGetNumberOfFields(variable) : 1;
    char* const* names = is_struct ? Mat_VarGetStructFieldnames(variable) : nullptr;
    for (std::size_t i = 0; i < count * fields; ++i) {
      const std::string number = std::to_string(i / fields + 1);
      std::string inner = name;
      if (!is_struct) inner.append("{").append(number).append("}");
      if (is_struct && count > 1) inner.append("(").append(number).append(")");
      if (is_struct) inner.append(".").append(names[i % fields]);
      add(static_cast<matvar_t**>(variable->data)[i], inner);
    }
  }

  mat_t* file_ = nullptr;
  std::vector<matvar_t*> owned_;
  std::vector<std::pair<std::string, matvar_t*>> arrays_;
};

}  // namespace

MatFile* wavebank_open_mat_1(const char* path) {
  auto file = std::make_unique<MatioFile>();
  file->open(path);
  return file.release();
}

}  // namespace wavebank
